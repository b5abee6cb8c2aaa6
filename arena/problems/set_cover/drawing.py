"""Draws a set cover run in the diagram of a report."""

from typing import Any

from arena.base.numbers import ZERO, Number
from arena.reports.drawing import Drawing
from arena.reports.marks import Lane, Marks, Spot
from arena.reports.scales import short


class SetCoverDrawing(Drawing):
    """Draws a lane for each bought set, above the lanes of the elements."""

    upper_lanes = ("set",)

    def mark(self, marks: Marks) -> None:
        marks.requests(lambda request: [Lane("element", request.element)])
        bought: dict[int, Number] = {}
        for t, (_, number) in marks.actions:
            bought.setdefault(number, t)
            marks.own("purchase", Spot(t, Lane("set", number)), "bought")
        for spot in marks.dots["request"]:
            holding = [(bought[s], s) for s in marks.setting.holding[spot.lane.key] if s in bought]
            if not holding:
                continue
            bought_at, earliest = min(holding)
            if bought_at <= (spot.moment or ZERO):
                marks.lines["covered by"].append((spot, spot._replace(lane=Lane("set", earliest))))

    def lane_label(self, setting: Any, lane: Lane) -> str:
        if lane.kind != "set":
            return super().lane_label(setting, lane)
        return f"set {lane.key} (cost {short(setting.sets[lane.key].cost)})"
