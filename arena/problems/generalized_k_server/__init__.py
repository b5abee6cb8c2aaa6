"""The generalized k-server problem in uniform metrics (Schmidt 2021, section 5.3.1)."""

from arena.model.problem import Problem
from arena.problems.generalized_k_server import samples
from arena.problems.generalized_k_server.drawing import GeneralizedDrawing
from arena.problems.generalized_k_server.model import Request, Setting
from arena.problems.generalized_k_server.moves import GeneralizedMoves
from arena.problems.generalized_k_server.optimum import solve
from arena.problems.generalized_k_server.rules import Algorithm, GeneralizedReferee, View
from arena.problems.generalized_k_server.search import SEARCH
from arena.problems.generalized_k_server.seat import GeneralizedSeat

__all__ = ["Algorithm", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="generalized-k-server",
    summary="Each server has its own uniform space; one must match the request.",
    setting=Setting,
    algorithm=Algorithm,
    referee=GeneralizedReferee,
    moves=GeneralizedMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=24,
    default_algorithm="herc",
    search=SEARCH,
    seat=GeneralizedSeat,
    drawing=GeneralizedDrawing(),
)
