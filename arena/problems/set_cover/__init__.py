"""Online set cover (Alon, Awerbuch, Azar, Buchbinder and Naor 2009)."""

from arena.model.problem import Problem
from arena.problems.set_cover import samples
from arena.problems.set_cover.drawing import SetCoverDrawing
from arena.problems.set_cover.logs import SetCoverLog
from arena.problems.set_cover.model import Request, Set, Setting
from arena.problems.set_cover.moves import ElementMoves
from arena.problems.set_cover.optimum import solve
from arena.problems.set_cover.rules import Algorithm, CoverReferee, View
from arena.problems.set_cover.search import SEARCH

__all__ = ["Algorithm", "Request", "Set", "Setting", "View"]

PROBLEM = Problem(
    name="set-cover",
    summary="Cover each element, as it comes, by buying sets of a known family.",
    setting=Setting,
    algorithm=Algorithm,
    referee=CoverReferee,
    moves=ElementMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=10,
    default_algorithm="potential",
    search=SEARCH,
    repeats_cost=False,
    log_format=SetCoverLog(),
    drawing=SetCoverDrawing(),
)
