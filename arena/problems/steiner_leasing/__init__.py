"""Steiner tree leasing (Meyerson 2005). On a single edge it is the parking permit problem."""

from arena.model.problem import Problem
from arena.problems.steiner_leasing import samples
from arena.problems.steiner_leasing.drawing import LeasingDrawing
from arena.problems.steiner_leasing.logs import LeasingLog
from arena.problems.steiner_leasing.model import Lease, Request, Setting
from arena.problems.steiner_leasing.moves import LeasingMoves
from arena.problems.steiner_leasing.optimum import solve
from arena.problems.steiner_leasing.rules import Algorithm, LeasingReferee, View
from arena.problems.steiner_leasing.search import SEARCH

__all__ = ["Algorithm", "Lease", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="steiner-leasing",
    summary="Lease edges, for short or long, so that each request is connected to the root.",
    setting=Setting,
    algorithm=Algorithm,
    referee=LeasingReferee,
    moves=LeasingMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=10,
    default_algorithm="accumulate-repaired",
    search=SEARCH,
    log_format=LeasingLog(),
    timestamped=True,
    drawing=LeasingDrawing(),
)
