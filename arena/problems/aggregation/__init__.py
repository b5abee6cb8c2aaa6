"""Multilevel aggregation with deadlines or delay (Azar and Touitou 2019)."""

from arena.model.problem import Problem
from arena.problems.aggregation import samples
from arena.problems.aggregation.drawing import AggregationDrawing
from arena.problems.aggregation.logs import AggregationLog
from arena.problems.aggregation.model import Request, Setting
from arena.problems.aggregation.moves import AggregationMoves
from arena.problems.aggregation.optimum import solve
from arena.problems.aggregation.rules import AggregationReferee, Algorithm, View
from arena.problems.aggregation.search import SEARCH

__all__ = ["Algorithm", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="aggregation",
    summary="Transmit subtrees from the root to serve requests that wait at leaves.",
    setting=Setting,
    algorithm=Algorithm,
    referee=AggregationReferee,
    moves=AggregationMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=8,
    default_algorithm="explore",
    search=SEARCH,
    log_format=AggregationLog(),
    drawing=AggregationDrawing(),
)
