"""The k-server problem. Paging is the uniform metric, and weighted paging a star.

There are k servers on the points of a metric space. Requests are points, and arrive one at a time.
The algorithm moves servers so that one stands on the requested point before the next request
arrives, and pays the total distance moved. The problem is due to Manasse, McGeoch and Sleator
(1990). In paging, the points are pages and the servers mark those in the cache.

Sizes are options: pass them as `--set NAME=VALUE`, or as keywords of `arena.fuzz`. `fuzz` and
`attack` draw many random settings, while `play`, `solve`, `train` and the environments use one
fixed setting, so each size has two defaults. A dash means that the option does not apply. An
algorithm's `designed_for` overrides these defaults.

| option | meaning | default, random | default, fixed |
|---|---|---|---|
| `k` | the number of servers | 1 to 4 | 3 |
| `n` | the number of points | k + 1 to k + 3 | k + 1 |
| `metric` | the kind of metric | `any` | `uniform` |
| `requests` | the largest number of requests | 24 | 24 |

The kinds of metric are `uniform`, `line`, `tree`, `hst`, `star`, `points`, `graph` and `matrix`.
For random settings, `metric` may also list several kinds.
"""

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
