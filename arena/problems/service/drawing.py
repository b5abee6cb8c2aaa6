"""Draws a service run in the diagram of a report."""

from typing import Any

from arena.base.numbers import Number, ceil_log
from arena.model.metrics import Tree
from arena.problems.k_server.drawing import ServerDrawing
from arena.reports.animation import Animation
from arena.reports.replayed_witness import ReplayedWitness
from arena.toolkit.counter_animation import counter_animation, is_explore

# The caption's description of `_capacity`.
_FULL_AT = "the weight, rounded up to a power of two, of the node's edge towards the server"


class ServiceDrawing(ServerDrawing):
    """Draws the paths of the servers, and animates the counters of the algorithm `explore`."""

    def animation(self, replayed: ReplayedWitness) -> Animation | None:
        if not is_explore(replayed):
            return None
        return counter_animation(replayed, _capacity, _FULL_AT)


def _capacity(setting: Any, child: int, investor: int) -> Number:
    """Return the value at which the counter of `child` is full, as `_FULL_AT` describes it."""
    tree: Tree = setting.metric
    return Number(2) ** ceil_log(tree.weight[tree.edges_between(child, investor)[0]])
