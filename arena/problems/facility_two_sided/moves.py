"""The moves of a timed problem. The adversary also sees how lately each point was opened."""

from collections.abc import Sequence
from typing import Any

from arena.model.moves import Distribution, likely
from arena.problems.facility_two_sided.rules import Scene
from arena.toolkit.timed_moves import TimedMoves


class TwoSidedMoves(TimedMoves):
    usual_horizon = 8

    def pending(self, position: Scene) -> Any:
        return position.pending

    def observe(self, distribution: Distribution, requests: Sequence[Any]) -> list[float]:
        unit, fresh = self.gaps[-1] or 1, [0.0] * self.points
        for scene, chance in distribution.items():
            for point, since in scene.facilities:
                fresh[point] += float(chance * unit / (unit + max(0, self.clock - since)))
        return [*fresh, *super().observe(distribution, requests)]

    def render(self, distribution: Distribution) -> str:
        def describe(scene: Scene) -> str:
            opened = [f"{point} at time {since}" for point, since in scene.facilities]
            return "opened: " + (", ".join(opened) or "nothing")

        return "\n".join([super().render(distribution), *likely(distribution, describe)])
