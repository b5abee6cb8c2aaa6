"""Draws a run of the node-weighted Steiner tree problem in the diagram of a report."""

from typing import Any

from arena.reports.drawing import Drawing
from arena.reports.marks import Lane, Marks, Spot
from arena.reports.scales import short


class NodeSteinerDrawing(Drawing):
    """Draws a lane for each node that is requested or bought."""

    def mark(self, marks: Marks) -> None:
        marks.requests(lambda request: [Lane("node", request.at)])
        bought: set[int] = set()
        for t, (_, node) in marks.actions:
            spot = Spot(t, Lane("node", node))
            marks.own("purchase", spot, "bought")
            for other in bought.intersection(marks.setting.neighbours[node]):
                marks.lines["edge between bought nodes"].append(
                    (spot, Spot(t, Lane("node", other)))
                )
            bought.add(node)

    def lane_label(self, setting: Any, lane: Lane) -> str:
        return f"node {lane.key} (cost {short(setting.weights[lane.key])})"
