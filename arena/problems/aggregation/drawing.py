"""How reports draw a run of this problem."""

from typing import Any

from arena.base.numbers import Number
from arena.model.metrics import Tree
from arena.reports.animation import Animation
from arena.reports.drawing import Drawing
from arena.reports.marks import Marks, Spot, point_lane, request_lanes
from arena.reports.replayed_witness import ReplayedWitness
from arena.toolkit.counter_animation import counter_animation, is_explore


class AggregationDrawing(Drawing):
    """Draws the transmitted subtrees, and animates the counters of `explore`."""

    def mark(self, marks: Marks) -> None:
        marks.requests(request_lanes)
        tree = marks.setting.metric
        for t, (_, *nodes) in marks.actions:
            reached = {tree.root}
            for node in nodes:
                while node not in reached:
                    reached.add(node)
                    ends = Spot(t, point_lane(tree.parent[node])), Spot(t, point_lane(node))
                    marks.lines["transmitted edge"].append(ends)
                    node = tree.parent[node]
            marks.dots["transmission"] += [Spot(t, point_lane(node)) for node in sorted(reached)]

    def animation(self, replayed: ReplayedWitness) -> Animation | None:
        if not is_explore(replayed):
            return None
        return counter_animation(replayed, _capacity, "the weight of the edge above the node")


def _capacity(setting: Any, child: int, investor: int) -> Number:
    """The value at which the counter of `child` is full."""
    tree: Tree = setting.metric
    return tree.weight[child]
