"""The k-server problem. Paging is the uniform metric, and weighted paging a star."""

from arena.model.problem import Problem
from arena.problems.k_server import samples
from arena.problems.k_server.drawing import ServerDrawing
from arena.problems.k_server.logs import ServerLog
from arena.problems.k_server.model import Request, Setting
from arena.problems.k_server.moves import ServerMoves
from arena.problems.k_server.optimum import solve
from arena.problems.k_server.rules import Algorithm, ServerReferee, View
from arena.problems.k_server.search import SEARCH
from arena.problems.k_server.seat import ServerSeat

__all__ = ["Algorithm", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="k-server",
    summary="Move one of k servers to each request; paging is the uniform case.",
    setting=Setting,
    algorithm=Algorithm,
    referee=ServerReferee,
    moves=ServerMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=24,
    default_algorithm="lru",
    search=SEARCH,
    seat=ServerSeat,
    log_format=ServerLog(),
    drawing=ServerDrawing(),
)
