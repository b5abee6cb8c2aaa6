"""How reports draw a run of this problem."""

from arena.reports.drawing import Drawing
from arena.reports.marks import Marks, request_lanes


class MatchingDrawing(Drawing):
    """Draws the waiting requests, and a line for each match."""

    def mark(self, marks: Marks) -> None:
        marks.requests(request_lanes)
        for t, (_, first, second) in marks.actions:
            marks.lines["match"].append((marks.request(first, t), marks.request(second, t)))
