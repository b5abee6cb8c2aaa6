"""Facility location with deadlines or delay (Azar and Touitou 2019)."""

from arena.model.problem import Problem
from arena.problems.facility import samples
from arena.problems.facility.drawing import FacilityDrawing
from arena.problems.facility.logs import FacilityLog
from arena.problems.facility.model import Request, Setting
from arena.problems.facility.moves import FacilityMoves
from arena.problems.facility.optimum import solve
from arena.problems.facility.rules import Algorithm, FacilityReferee, View
from arena.problems.facility.search import SEARCH

__all__ = ["Algorithm", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="facility",
    summary="Open facilities for an instant, and connect waiting requests to them.",
    setting=Setting,
    algorithm=Algorithm,
    referee=FacilityReferee,
    moves=FacilityMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=8,
    default_algorithm="explore",
    search=SEARCH,
    log_format=FacilityLog(),
    drawing=FacilityDrawing(),
)
