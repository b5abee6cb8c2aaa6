"""Non-metric facility location on a graph that is known in advance (Schmidt 2021, chapter 2).

A bipartite graph of facilities and clients is known in advance. Each facility has an opening cost
and each edge has a connection cost, and the costs need not satisfy the triangle inequality. Clients
are requested one at a time. The algorithm may open facilities and buy edges, and after each request
a bought edge must lead from that client to an open facility. Purchases are permanent. The cost is
that of all opened facilities and bought edges, each paid once. The problem is stated as in chapter
2 of Schmidt's thesis (2021).

Generated inputs take these options, as `--set NAME=VALUE` or as keywords of `arena.fuzz`. The first
default is for the random inputs of `fuzz` and `attack`, and the second for the fixed setting of
`play` and the environments. An algorithm's `designed_for` replaces both defaults.

- `facilities`: the number of facilities. Default: random from 1 to 7; 4.
- `clients`: the number of clients. Default: random from 1 to 8; one for each subset of the
  facilities.
- `requests`: the largest number of requests. Default: 10; 12, or the number of clients with an edge
  if that is less.
"""

from arena.model.problem import Problem
from arena.problems.nonmetric_facility import samples
from arena.problems.nonmetric_facility.drawing import NonmetricDrawing
from arena.problems.nonmetric_facility.logs import ClientLog
from arena.problems.nonmetric_facility.model import Request, Setting
from arena.problems.nonmetric_facility.moves import ClientMoves
from arena.problems.nonmetric_facility.optimum import solve
from arena.problems.nonmetric_facility.rules import Algorithm, NonmetricReferee, View
from arena.problems.nonmetric_facility.search import SEARCH

__all__ = ["Algorithm", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="nonmetric-facility",
    summary="Connect each client to an open facility, along the edges of a known graph.",
    setting=Setting,
    algorithm=Algorithm,
    referee=NonmetricReferee,
    moves=ClientMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=10,
    default_algorithm="det",
    search=SEARCH,
    repeats_cost=False,
    log_format=ClientLog(),
    drawing=NonmetricDrawing(),
)
