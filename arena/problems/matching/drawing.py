"""What the diagram of a report shows."""

from arena.reports.drawing import Drawing
from arena.reports.marks import Marks, request_lanes


class MatchingDrawing(Drawing):
    """The waiting requests, and a line for each match."""

    def mark(self, marks: Marks) -> None:
        marks.requests(request_lanes)
        for t, (_, first, second) in marks.actions:
            marks.lines["match"].append((marks.request(first, t), marks.request(second, t)))
