"""Facility location with two-sided delay (Bienkowski et al. 2022).

Requests (clients) arrive over time at the points of a metric space. At any moment the algorithm may
open a facility at a point, or connect a pending request to an open facility. Facilities stay open.
The algorithm pays the opening cost of each facility and, for each connection, the distance and the
waiting on both sides: the time since the request arrived, and the time since a facility last opened
at that point.

Sizes are options: pass them as `--set NAME=VALUE`, or as keywords of `arena.fuzz`. `fuzz` and
`attack` draw many random settings, while `play`, `solve`, `train` and the environments use one
fixed setting, so each size has two defaults. A dash means that the option does not apply. An
algorithm's `designed_for` overrides these defaults.

| option | meaning | default, random | default, fixed |
|---|---|---|---|
| `n` | the number of points | 1 to 8 | 4 |
| `metric` | the kind of metric | `any` | `line` |
| `opening` | how opening costs vary between points | `any` | - |
| `price` | the opening cost of every point | - | 4 |
| `facility_waiting` | the rate of facility-side waiting, 0 or 1 | 1 | 1 |
| `requests` | the largest number of requests | 8 | 8 |

With `facility_waiting=0` this is classic online facility location.

The kinds of metric are `uniform`, `line`, `tree`, `hst`, `star`, `points`, `graph` and `matrix`.
For random settings, `metric` may also list several kinds.

`opening` is `same` (one cost for all points), `rising` (on a tree, costs never fall from the root
towards the leaves) or `any` (arbitrary costs, and some points may not open at all).

`play`, `train` and the environments also take `gaps`, the times that the adversary may let pass
between two arrivals. The default is 0, 1/4, 1/2, 1, 3/2, 2, 3 and 4.
"""

from arena.model.problem import Problem
from arena.problems.facility_two_sided import samples
from arena.problems.facility_two_sided.drawing import TwoSidedDrawing
from arena.problems.facility_two_sided.logs import TwoSidedLog
from arena.problems.facility_two_sided.model import Request, Setting
from arena.problems.facility_two_sided.moves import TwoSidedMoves
from arena.problems.facility_two_sided.optimum import solve
from arena.problems.facility_two_sided.rules import Algorithm, TwoSidedReferee, View
from arena.problems.facility_two_sided.search import SEARCH

__all__ = ["Algorithm", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="facility-two-sided",
    summary="Facilities stay open, but connecting late costs the time since.",
    setting=Setting,
    algorithm=Algorithm,
    referee=TwoSidedReferee,
    moves=TwoSidedMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=8,
    default_algorithm="budgets",
    search=SEARCH,
    log_format=TwoSidedLog(),
    drawing=TwoSidedDrawing(),
)
