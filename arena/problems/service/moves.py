"""The moves of a timed problem. The adversary also sees where the servers stand."""

from collections.abc import Sequence
from typing import Any

from arena.model.moves import Distribution, likely
from arena.problems.service.rules import Scene
from arena.toolkit.waiting_moves import WaitingMoves


class ServiceMoves(WaitingMoves):
    def pending(self, position: Scene) -> Any:
        return position.pending

    def observe(self, distribution: Distribution, requests: Sequence[Any]) -> list[float]:
        covered = [0.0] * self.points
        for scene, chance in distribution.items():
            for point in set(scene.servers):
                covered[point] += float(chance)
        return [*covered, *super().observe(distribution, requests)]

    def render(self, distribution: Distribution) -> str:
        servers = likely(distribution, lambda scene: f"servers on {list(scene.servers)}")
        return "\n".join([super().render(distribution), *servers])
