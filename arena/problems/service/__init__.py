"""Online service with deadlines or delay (Azar, Ganesh, Ge and Panigrahi 2017).

There are k servers on a metric space. Requests arrive over time at its points, and each has either
a deadline or a delay function, which gives the cost of keeping it waiting. At any moment the
algorithm may move a server to another point. The move takes no time, and serves every request that
is pending at its destination. Every request must be served eventually, and by its deadline if it
has one. The cost is the distance that the servers travel plus the delay cost of all requests. The
problem is from Azar, Ganesh, Ge and Panigrahi, "Online Service with Delay" (2017).

Generated inputs take these options, as `--set NAME=VALUE` or as keywords of `arena.fuzz`. The first
default is for the random inputs of `fuzz` and `attack`, and the second for the fixed setting of
`play` and the environments. An algorithm's `designed_for` replaces both defaults.

- `k`: the number of servers. Default: random from 1 to 3; 1.
- `n`: the number of points. Default: random from k + 1 to k + 6, or a tree of up to 14 nodes; 7.
- `metric`: the shape of the metric: `uniform`, `line`, `tree`, `hst`, `star`, `points`, `graph`,
  `matrix`, a list of these, or `any`. Default: `any`; `hst`.
- `clairvoyant`: whether the algorithm sees a request's delay function or deadline when the request
  arrives. Default: true.
- `waiting`: what requests carry: `linear` (delay at rate 1), `delay` (a piecewise linear delay
  function), `deadline`, `either` (all deadlines or all delay within one input), or `any` (also a
  mixture). Default: `any`.
- `requests`: the largest number of requests. Default: 12; 8.
- `gaps`: only for `play` and the environments, the times that the adversary may let pass between
  arrivals, or allow until a deadline. Default: 0, 1/4, 1/2, 1, 3/2, 2, 3, 4.
"""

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
