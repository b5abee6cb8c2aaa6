"""The generalized k-server problem in uniform metrics (Schmidt 2021, section 5.3.1).

There are k servers, each in a uniform metric space of its own. A request names one point in each
space, and is served if at least one server stands on the point named for its space. The algorithm
moves servers to serve each request before the next one arrives, and pays 1 for each move.

Sizes are options: pass them as `--set NAME=VALUE`, or as keywords of `arena.fuzz`. `fuzz` and
`attack` draw many random settings, while `play`, `solve`, `train` and the environments use one
fixed setting, so each size has two defaults. A dash means that the option does not apply. An
algorithm's `designed_for` overrides these defaults.

| option | meaning | default, random | default, fixed |
|---|---|---|---|
| `k` | the number of servers, and of spaces | 1 to 4 | 3 |
| `n` | the number of points in each space | 2 to 4, for each space | 2 |
| `requests` | the largest number of requests | 24 | 24 |
"""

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
