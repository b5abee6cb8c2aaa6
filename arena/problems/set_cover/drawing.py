"""What the diagram of a report shows."""

from typing import Any

from arena.base.numbers import ZERO, Number
from arena.reports.drawing import Drawing
from arena.reports.marks import Lane, Marks, Spot
from arena.reports.scales import short


class SetCoverDrawing(Drawing):
    """A lane for each bought set, above the elements."""

    upper_lanes = ("set",)

    def mark(self, marks: Marks) -> None:
        marks.requests(lambda request: [Lane("element", request.element)])
        bought: dict[int, Number] = {}
        for t, (_, number) in marks.actions:
            bought.setdefault(number, t)
            marks.own("purchase", Spot(t, Lane("set", number)), "bought")
        for spot in marks.dots["request"]:
            holding = [(bought[s], s) for s in marks.setting.holding[spot.lane.key] if s in bought]
            if holding and min(holding)[0] <= (spot.moment or ZERO):
                marks.lines["covered by"].append(
                    (spot, spot._replace(lane=Lane("set", min(holding)[1])))
                )

    def lane_label(self, setting: Any, lane: Lane) -> str:
        if lane.kind != "set":
            return super().lane_label(setting, lane)
        return f"set {lane.key} (cost {short(setting.sets[lane.key].cost)})"
