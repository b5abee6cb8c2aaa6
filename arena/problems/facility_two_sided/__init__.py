"""Facility location with two-sided delay (Bienkowski et al. 2022)."""

from arena.model.problem import Problem
from arena.problems.facility_two_sided import samples
from arena.problems.facility_two_sided.drawing import TwoSidedDrawing
from arena.problems.facility_two_sided.logs import TwoSidedLog
from arena.problems.facility_two_sided.model import Request, Setting
from arena.problems.facility_two_sided.moves import TwoSidedMoves
from arena.problems.facility_two_sided.optimum import solve
from arena.problems.facility_two_sided.rules import Algorithm, TwoSidedReferee, View
from arena.problems.facility_two_sided.search import SEARCH

__all__ = ["Algorithm", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="facility-two-sided",
    summary="Facilities stay open, but connecting late costs the time since.",
    setting=Setting,
    algorithm=Algorithm,
    referee=TwoSidedReferee,
    moves=TwoSidedMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=8,
    default_algorithm="budgets",
    search=SEARCH,
    log_format=TwoSidedLog(),
    drawing=TwoSidedDrawing(),
)
