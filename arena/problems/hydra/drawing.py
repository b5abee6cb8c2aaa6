"""How reports draw a run of this problem."""

from arena.problems.hydra.animation import hydra_animation
from arena.reports.animation import Animation
from arena.reports.drawing import Drawing
from arena.reports.marks import Marks, point_lane
from arena.reports.replayed_witness import ReplayedWitness


class HydraDrawing(Drawing):
    """Draws the kills and the path of the player."""

    def mark(self, marks: Marks) -> None:
        marks.requests(lambda request: [point_lane(request.kill)], "kill")
        path = [marks.setting.metric.root, *(action[1] for _, action in marks.actions)]
        moves = [
            (t, point_lane(path[i]), point_lane(path[i + 1]))
            for i, (t, _) in enumerate(marks.actions)
        ]
        marks.walk("player", [point_lane(path[0])], moves)

    def animation(self, replayed: ReplayedWitness) -> Animation | None:
        return hydra_animation(replayed)
