"""Facility location with deadlines or delay (Azar and Touitou 2019).

Requests arrive over time at the points of a metric space, each with a deadline or a delay function.
At any moment the algorithm may open a facility at a point and connect pending requests to it. A
facility exists only at the instant when it opens. The algorithm pays the opening cost of each
facility, the distance of each connection, and the delay of each request until it is connected. A
request with a deadline waits for free, but must be connected by then.

Sizes are options: pass them as `--set NAME=VALUE`, or as keywords of `arena.fuzz`. `fuzz` and
`attack` draw many random settings, while `play`, `solve`, `train` and the environments use one
fixed setting, so each size has two defaults. A dash means that the option does not apply. An
algorithm's `designed_for` overrides these defaults.

| option | meaning | default, random | default, fixed |
|---|---|---|---|
| `n` | the number of points | 1 to 8 | 7 |
| `metric` | the kind of metric | `any` | `hst` |
| `opening` | how opening costs vary between points | `any` | - |
| `price` | the opening cost of every point | - | 4 |
| `waiting` | how requests pay for waiting | `any` | `any` |
| `requests` | the largest number of requests | 8 | 8 |

The kinds of metric are `uniform`, `line`, `tree`, `hst`, `star`, `points`, `graph` and `matrix`.
For random settings, `metric` may also list several kinds.

`opening` is `same` (one cost for all points), `rising` (on a tree, costs never fall from the root
towards the leaves) or `any` (arbitrary costs, and some points may not open at all).

`waiting` is `linear` (delay at rate 1), `delay` (piecewise linear delay functions), `deadline`,
`either` (one instance has only deadlines or only delay) or `any` (they may be mixed).

`play`, `train` and the environments also take `gaps`, the times that the adversary may let pass
between two arrivals. The default is 0, 1/4, 1/2, 1, 3/2, 2, 3 and 4.
"""

from arena.model.problem import Problem
from arena.problems.facility import samples
from arena.problems.facility.drawing import FacilityDrawing
from arena.problems.facility.logs import FacilityLog
from arena.problems.facility.model import Request, Setting
from arena.problems.facility.moves import FacilityMoves
from arena.problems.facility.optimum import solve
from arena.problems.facility.rules import Algorithm, FacilityReferee, View
from arena.problems.facility.search import SEARCH

__all__ = ["Algorithm", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="facility",
    summary="Open facilities for an instant, and connect waiting requests to them.",
    setting=Setting,
    algorithm=Algorithm,
    referee=FacilityReferee,
    moves=FacilityMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=8,
    default_algorithm="explore",
    search=SEARCH,
    log_format=FacilityLog(),
    drawing=FacilityDrawing(),
)
