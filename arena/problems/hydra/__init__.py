"""The Hydra game (Schmidt 2021, section 5.2). It has no offline optimum."""

from arena.model.problem import Problem
from arena.problems.hydra import samples
from arena.problems.hydra.drawing import HydraDrawing
from arena.problems.hydra.logs import HydraLog
from arena.problems.hydra.model import Request, Setting
from arena.problems.hydra.moves import HydraMoves
from arena.problems.hydra.optimum import solve
from arena.problems.hydra.rules import Algorithm, HydraReferee, View
from arena.problems.hydra.search import SEARCH
from arena.problems.hydra.seat import HydraSeat

__all__ = ["Algorithm", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="hydra",
    summary="Stay on an alive node of a tree while the adversary kills them.",
    setting=Setting,
    algorithm=Algorithm,
    referee=HydraReferee,
    moves=HydraMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=24,
    default_algorithm="herc",
    search=SEARCH,
    seat=HydraSeat,
    log_format=HydraLog(),
    drawing=HydraDrawing(),
)
