"""Non-metric facility location on a graph that is known in advance (Schmidt 2021, chapter 2)."""

from arena.model.problem import Problem
from arena.problems.nonmetric_facility import samples
from arena.problems.nonmetric_facility.drawing import NonmetricDrawing
from arena.problems.nonmetric_facility.logs import ClientLog
from arena.problems.nonmetric_facility.model import Request, Setting
from arena.problems.nonmetric_facility.moves import ClientMoves
from arena.problems.nonmetric_facility.optimum import solve
from arena.problems.nonmetric_facility.rules import Algorithm, NonmetricReferee, View
from arena.problems.nonmetric_facility.search import SEARCH

__all__ = ["Algorithm", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="nonmetric-facility",
    summary="Connect each client to an open facility, along the edges of a known graph.",
    setting=Setting,
    algorithm=Algorithm,
    referee=NonmetricReferee,
    moves=ClientMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=10,
    default_algorithm="det",
    search=SEARCH,
    repeats_cost=False,
    log_format=ClientLog(),
    drawing=NonmetricDrawing(),
)
