"""The online node-weighted Steiner tree problem (Schmidt 2021, section 2.5.2)."""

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
