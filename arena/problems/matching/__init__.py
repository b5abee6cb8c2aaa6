"""Min-cost perfect matching with delays (Schmidt 2021, section 3.1.1)."""

from arena.model.problem import Problem
from arena.problems.matching import samples
from arena.problems.matching.drawing import MatchingDrawing
from arena.problems.matching.logs import MatchingLog
from arena.problems.matching.model import Request, Setting
from arena.problems.matching.moves import MatchingMoves
from arena.problems.matching.optimum import solve
from arena.problems.matching.rules import Algorithm, MatchingReferee, View
from arena.problems.matching.search import SEARCH

__all__ = ["Algorithm", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="matching",
    summary="Pair up requests, paying for distance and for waiting.",
    setting=Setting,
    algorithm=Algorithm,
    referee=MatchingReferee,
    moves=MatchingMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=8,
    default_algorithm="budget-balance",
    search=SEARCH,
    log_format=MatchingLog(),
    drawing=MatchingDrawing(),
)
