"""Draws a leasing run in the diagram of a report."""

from typing import Any

from arena.reports.drawing import Drawing
from arena.reports.marks import Lane, Marks, Spot, request_lanes
from arena.reports.scales import short


class LeasingDrawing(Drawing):
    """Draws a lane for each leased edge, above the lanes of the requests."""

    upper_lanes = ("edge",)

    def mark(self, marks: Marks) -> None:
        marks.requests(request_lanes)
        leases = marks.setting.leases
        for t, (_, u, v, kind) in marks.actions:
            spot = Spot(t, Lane("edge", (min(u, v), max(u, v))), kind / max(2, len(leases) - 1))
            marks.dots["lease bought"].append(spot)
            marks.span("leased", spot, leases[kind].end(t, marks.setting.model))

    def lane_label(self, setting: Any, lane: Lane) -> str:
        if lane.kind != "edge":
            return super().lane_label(setting, lane)
        u, v = lane.key
        return f"edge {u}-{v} (length {short(setting.length(u, v))})"
