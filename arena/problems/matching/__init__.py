"""Min-cost perfect matching with delays (Schmidt 2021, section 3.1.1).

An even number of requests arrive over time at the points of a metric space. At any moment the
algorithm may match two pending requests. It pays the distance between them, plus the time that each
of the two has waited. Every request must be matched in the end.

Sizes are options: pass them as `--set NAME=VALUE`, or as keywords of `arena.fuzz`. `fuzz` and
`attack` draw many random settings, while `play`, `solve`, `train` and the environments use one
fixed setting, so each size has two defaults. A dash means that the option does not apply. An
algorithm's `designed_for` overrides these defaults.

| option | meaning | default, random | default, fixed |
|---|---|---|---|
| `n` | the number of points | 1 to 8 | 6 |
| `metric` | the kind of metric | `any` | `line` |
| `requests` | the largest number of requests | 8 | 8 |

The kinds of metric are `uniform`, `line`, `tree`, `hst`, `star`, `points`, `graph` and `matrix`.
For random settings, `metric` may also list several kinds.

`play`, `train` and the environments also take `gaps`, the times that the adversary may let pass
between two arrivals. The default is 0, 1/4, 1/2, 1, 3/2, 2, 3 and 4.
"""

from arena.model.problem import Problem
from arena.problems.matching import samples
from arena.problems.matching.drawing import MatchingDrawing
from arena.problems.matching.logs import MatchingLog
from arena.problems.matching.model import Request, Setting
from arena.problems.matching.moves import MatchingMoves
from arena.problems.matching.optimum import solve
from arena.problems.matching.rules import Algorithm, MatchingReferee, View
from arena.problems.matching.search import SEARCH

__all__ = ["Algorithm", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="matching",
    summary="Pair up requests, paying for distance and for waiting.",
    setting=Setting,
    algorithm=Algorithm,
    referee=MatchingReferee,
    moves=MatchingMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=8,
    default_algorithm="budget-balance",
    search=SEARCH,
    log_format=MatchingLog(),
    drawing=MatchingDrawing(),
)
