"""How reports draw a run of this problem."""

from arena.problems.facility.drawing import FacilityDrawing
from arena.reports.animation import Animation
from arena.reports.marks import Marks, Spot
from arena.reports.replayed_witness import ReplayedWitness


class TwoSidedDrawing(FacilityDrawing):
    """Draws a run as for facility location, but shows that a facility stays open."""

    def mark_opening(self, marks: Marks, spot: Spot) -> None:
        marks.own("opening", spot, "open facility")

    def animation(self, replayed: ReplayedWitness) -> Animation | None:
        return None
