"""Multilevel aggregation with deadlines or delay (Azar and Touitou 2019).

Requests arrive over time at the leaves of a rooted tree with weighted edges, each with a deadline
or a delay function. At any moment the algorithm may transmit a subtree that contains the root,
which serves all pending requests at its leaves. It pays the weight of each transmitted subtree, and
the delay of each request until it is served. A request with a deadline waits for free, but must be
served by then.

Sizes are options: pass them as `--set NAME=VALUE`, or as keywords of `arena.fuzz`. `fuzz` and
`attack` draw many random settings, while `play`, `solve`, `train` and the environments use one
fixed setting, so each size has two defaults. A dash means that the option does not apply. An
algorithm's `designed_for` overrides these defaults.

| option | meaning | default, random | default, fixed |
|---|---|---|---|
| `n` | the number of nodes | 2 to 10 | 7 |
| `metric` | the kind of tree | `any` | `hst` |
| `price` | the weight of the root's edge, in the two special cases | - | 4 |
| `waiting` | how requests pay for waiting | `any` | `any` |
| `requests` | the largest number of requests | 8 | 8 |

The kinds of tree are `hst`, `tree` and `star`, among which `any` chooses, and two classic special
cases. `tcp` (TCP acknowledgement) is a single edge. `joint-replenishment` has one edge at the root
and n - 2 leaves below it.

`waiting` is `linear` (delay at rate 1), `delay` (piecewise linear delay functions), `deadline`,
`either` (one instance has only deadlines or only delay) or `any` (they may be mixed).

`play`, `train` and the environments also take `gaps`, the times that the adversary may let pass
between two arrivals. The default is 0, 1/4, 1/2, 1, 3/2, 2, 3 and 4.
"""

from arena.model.problem import Problem
from arena.problems.aggregation import samples
from arena.problems.aggregation.drawing import AggregationDrawing
from arena.problems.aggregation.logs import AggregationLog
from arena.problems.aggregation.model import Request, Setting
from arena.problems.aggregation.moves import AggregationMoves
from arena.problems.aggregation.optimum import solve
from arena.problems.aggregation.rules import AggregationReferee, Algorithm, View
from arena.problems.aggregation.search import SEARCH

__all__ = ["Algorithm", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="aggregation",
    summary="Transmit subtrees from the root to serve requests that wait at leaves.",
    setting=Setting,
    algorithm=Algorithm,
    referee=AggregationReferee,
    moves=AggregationMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=8,
    default_algorithm="explore",
    search=SEARCH,
    log_format=AggregationLog(),
    drawing=AggregationDrawing(),
)
