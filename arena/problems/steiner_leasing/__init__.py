"""Steiner tree leasing (Meyerson 2005). On a single edge it is the parking permit problem.

A metric space with a root is known in advance, and so are several kinds of lease, each with a
duration and a cost per unit of length. Requests arrive at points at strictly increasing times. When
a request arrives, the algorithm must lease edges so that the leases valid at that moment connect
its point to the root. In a `graph` metric only the graph's edges can be leased, and in any other
metric every pair of points is an edge. In the standard model a lease starts when it is bought. In
the interval model durations are powers of two, and a lease of duration d covers the period [i * d,
(i + 1) * d) in which it is bought. The cost is the sum, over all purchases, of the lease's cost
times the edge's length. The problem is from Meyerson, "The Parking Permit Problem" (2005), and is
the subject of chapter 4 of Schmidt 2021.

Generated inputs take these options, as `--set NAME=VALUE` or as keywords of `arena.fuzz`. The first
default is for the random inputs of `fuzz` and `attack`, and the second for the fixed setting of
`play` and the environments. An algorithm's `designed_for` replaces both defaults.

- `metric`: the shape of the metric: `uniform`, `line`, `tree`, `hst`, `star`, `points`, `graph`,
  `matrix`, a list of these, `any`, or `parking-permit` for a single edge. Default: `any`; `graph`.
- `n`: the number of points. Default: random from 2 to 6; 6.
- `leases`: the number of kinds of lease. Default: random from 1 to 3; 3.
- `model`: `interval` or `standard`, or for random inputs also `any`. Default: `any`; `interval`.
- `requests`: the largest number of requests. Default: 10; 12.
- `gaps`: only for `play` and the environments, the times that the adversary may let pass between
  arrivals. Default: 0, a sixteenth and a quarter of the shortest duration, and each duration.
"""

from arena.model.problem import Problem
from arena.problems.steiner_leasing import samples
from arena.problems.steiner_leasing.drawing import LeasingDrawing
from arena.problems.steiner_leasing.logs import LeasingLog
from arena.problems.steiner_leasing.model import Lease, Request, Setting
from arena.problems.steiner_leasing.moves import LeasingMoves
from arena.problems.steiner_leasing.optimum import solve
from arena.problems.steiner_leasing.rules import Algorithm, LeasingReferee, View
from arena.problems.steiner_leasing.search import SEARCH

__all__ = ["Algorithm", "Lease", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="steiner-leasing",
    summary="Lease edges, for short or long, so that each request is connected to the root.",
    setting=Setting,
    algorithm=Algorithm,
    referee=LeasingReferee,
    moves=LeasingMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=10,
    default_algorithm="accumulate-repaired",
    search=SEARCH,
    log_format=LeasingLog(),
    timestamped=True,
    drawing=LeasingDrawing(),
)
