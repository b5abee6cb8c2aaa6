"""The online node-weighted Steiner tree problem (Schmidt 2021, section 2.5.2).

An undirected graph with weights on its nodes is known in advance. Nodes, called terminals, are
requested one at a time. The algorithm may buy nodes, and after each request all terminals so far
must be bought, and connected to each other through bought nodes. Edges are free, and purchases are
permanent. The cost is the weight of all bought nodes, terminals included, each paid once. The
problem is stated as in section 2.5.2 of Schmidt's thesis (2021).

Generated inputs take these options, as `--set NAME=VALUE` or as keywords of `arena.fuzz`. The first
default is for the random inputs of `fuzz` and `attack`, and the second for the fixed setting of
`play` and the environments. An algorithm's `designed_for` replaces both defaults.

- `n`: the number of nodes. Default: random from 1 to 12; 16.
- `requests`: the largest number of requests. Default: 8; 8, or `n` if that is less.
"""

from arena.model.problem import Problem
from arena.problems.node_steiner import samples
from arena.problems.node_steiner.drawing import NodeSteinerDrawing
from arena.problems.node_steiner.model import Request, Setting
from arena.problems.node_steiner.moves import TerminalMoves
from arena.problems.node_steiner.optimum import solve
from arena.problems.node_steiner.rules import Algorithm, NodeReferee, View
from arena.problems.node_steiner.search import SEARCH

__all__ = ["Algorithm", "Request", "Setting", "View"]

PROBLEM = Problem(
    name="node-steiner",
    summary="Keep the terminals connected by buying weighted nodes of a known graph.",
    setting=Setting,
    algorithm=Algorithm,
    referee=NodeReferee,
    moves=TerminalMoves,
    solve=solve,
    regular_setting=samples.regular_setting,
    draw_setting=samples.draw_setting,
    draw_requests=samples.draw_requests,
    fuzz_requests=8,
    default_algorithm="facility-reduction",
    search=SEARCH,
    repeats_cost=False,
    drawing=NodeSteinerDrawing(),
)
