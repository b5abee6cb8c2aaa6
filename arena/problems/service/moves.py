"""The adversary's moves in online service."""

from collections.abc import Sequence
from typing import Any

from arena.model.moves import Distribution, likely
from arena.problems.service.rules import Scene
from arena.toolkit.waiting_moves import WaitingMoves


class ServiceMoves(WaitingMoves):
    """The usual moves for requests that wait. The adversary also sees where the servers are."""

    def pending(self, position: Scene) -> Any:
        return position.pending

    def observe(self, distribution: Distribution, requests: Sequence[Any]) -> list[float]:
        """Return the probability that each point has a server, then the usual observation."""
        covered = [0.0] * self.points
        for scene, chance in distribution.items():
            for point in set(scene.servers):
                covered[point] += float(chance)
        return [*covered, *super().observe(distribution, requests)]

    def render(self, distribution: Distribution) -> str:
        servers = likely(distribution, lambda scene: f"servers on {list(scene.servers)}")
        return "\n".join([super().render(distribution), *servers])
