"""How reports draw a run of this problem."""

from arena.reports.drawing import Drawing
from arena.reports.marks import Marks, point_lane, request_lanes


class ServerDrawing(Drawing):
    """Draws the requests and the path of each server."""

    def mark(self, marks: Marks) -> None:
        marks.requests(request_lanes)
        moves = [
            (t, point_lane(source), point_lane(target)) for t, (_, source, target) in marks.actions
        ]
        marks.walk("server", map(point_lane, marks.setting.servers), moves)
