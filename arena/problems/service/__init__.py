"""Online service with deadlines or delay (Azar, Ganesh, Ge and Panigrahi 2017)."""

from arena.model.problem import Problem
from arena.problems.service import samples
from arena.problems.service.drawing import ServiceDrawing
from arena.problems.service.logs import ServiceLog
from arena.problems.service.model import Request, Setting
from arena.problems.service.moves import ServiceMoves
from arena.problems.service.optimum import solve
from arena.problems.service.rules import Algorithm, ServiceReferee, View
from arena.problems.service.search import SEARCH

__all__ = ["Algorithm", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="service",
    summary="Move servers to requests that wait, and pay for the distance and the waiting.",
    setting=Setting,
    algorithm=Algorithm,
    referee=ServiceReferee,
    moves=ServiceMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=12,
    default_algorithm="preemptive",
    search=SEARCH,
    log_format=ServiceLog(),
    drawing=ServiceDrawing(),
)
