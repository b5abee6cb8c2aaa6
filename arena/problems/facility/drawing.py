"""How reports draw a run of this problem."""

from typing import Any

from arena.base.numbers import Number
from arena.reports.animation import Animation
from arena.reports.drawing import Drawing
from arena.reports.marks import Marks, Spot, point_lane, request_lanes
from arena.reports.replayed_witness import ReplayedWitness
from arena.toolkit.counter_animation import counter_animation, is_explore


class FacilityDrawing(Drawing):
    """Draws the openings and connections, and animates the counters of `explore`."""

    def mark(self, marks: Marks) -> None:
        marks.requests(request_lanes)
        for t, action in marks.actions:
            there = Spot(t, point_lane(action[-1]))
            if action[0] == "connect":
                marks.lines["connection"].append((marks.request(action[1], t), there))
            else:
                self.mark_opening(marks, there)

    def mark_opening(self, marks: Marks, spot: Spot) -> None:
        """Draw the opening of a facility."""
        marks.dots["opening"].append(spot)

    def animation(self, replayed: ReplayedWitness) -> Animation | None:
        if not is_explore(replayed, embedded_default="explore"):
            return None
        return counter_animation(replayed, _capacity, "the node's opening cost")


def _capacity(setting: Any, child: int, investor: int) -> Number:
    """The value at which the counter of `child` is full."""
    return Number(setting.price(child))
