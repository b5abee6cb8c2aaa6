"""The Hydra game (Schmidt 2021, section 5.2). It has no offline optimum.

The game is played on a rooted tree with edges of length 1, whose nodes are asleep, alive or dead.
At first the root is alive, all other nodes are asleep, and the algorithm (the player) stands on the
root. Each request kills an alive node: that node becomes dead, and its children become alive. If
the player's node is killed, it must move to an alive node, and pays the distance. The last leaf
that is not dead cannot be killed. A bound limits the player's total cost, not a ratio.

Sizes are options: pass them as `--set NAME=VALUE`, or as keywords of `arena.fuzz`. `fuzz` and
`attack` draw many random settings, while `play`, `solve`, `train` and the environments use one
fixed setting, so each size has two defaults. A dash means that the option does not apply. An
algorithm's `designed_for` overrides these defaults.

| option | meaning | default, random | default, fixed |
|---|---|---|---|
| `tree` | the shape of a regular tree | varies | `factorial` |
| `k` | its height, or the leaves of a star | 1 to 3 | 3 |
| `n` | the nodes of a tree of any shape | 1 to 16 | - |
| `requests` | the largest number of kills | 24 | the whole game |

The shapes are `factorial` (a node at depth d has k - d children), `star`, `path`, `binary` and
`complete` (every inner node has k children). `n` cannot be combined with `tree` or `k`, and `k`
alone means the factorial tree. With none of the three, one random tree in five is regular.
"""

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
