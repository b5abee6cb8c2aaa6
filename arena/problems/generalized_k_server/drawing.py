"""How reports draw a run of this problem."""

from collections.abc import Hashable, Sequence
from typing import Any

from arena.reports.drawing import Drawing
from arena.reports.marks import Lane, Marks


class GeneralizedDrawing(Drawing):
    """Draws a group of lanes for each space, with the path of its server."""

    def mark(self, marks: Marks) -> None:
        def lanes(points: Sequence[int]) -> list[Lane]:
            return [Lane("space", pair) for pair in enumerate(points)]

        marks.requests(lambda request: lanes(request.at))
        standing, moves = lanes(marks.setting.start), []
        for t, (_, server, point) in marks.actions:
            target = Lane("space", (server, point))
            moves.append((t, standing[server], target))
            standing[server] = target
        marks.walk("server", lanes(marks.setting.start), moves)

    def lane_label(self, setting: Any, lane: Lane) -> str:
        space, point = lane.key
        return f"space {space}, point {point}"

    def lane_group(self, lane: Lane) -> Hashable:
        space: int = lane.key[0]
        return space
