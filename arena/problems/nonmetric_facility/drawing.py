"""Draws a run of non-metric facility location in the diagram of a report."""

from typing import Any

from arena.reports.drawing import Drawing
from arena.reports.marks import Lane, Marks, Spot
from arena.reports.scales import short


class NonmetricDrawing(Drawing):
    """Draws a lane for each open facility, above the lanes of the clients."""

    upper_lanes = ("facility",)

    def mark(self, marks: Marks) -> None:
        marks.requests(lambda request: [Lane("client", request.client)])
        for t, action in marks.actions:
            there = Spot(t, Lane("facility", action[-1]))
            if action[0] == "open":
                marks.own("opening", there, "open facility")
            else:
                marks.lines["connection"].append((Spot(t, Lane("client", action[1])), there))

    def lane_label(self, setting: Any, lane: Lane) -> str:
        if lane.kind != "facility":
            return super().lane_label(setting, lane)
        return f"facility {lane.key} (cost {short(setting.opening[lane.key])})"
