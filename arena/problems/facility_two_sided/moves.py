"""The adversary's moves in two-sided facility location."""

from collections.abc import Sequence
from typing import Any

from arena.model.moves import Distribution, likely
from arena.problems.facility_two_sided.rules import Position
from arena.toolkit.timed_moves import TimedMoves


class TwoSidedMoves(TimedMoves):
    """The usual timed moves. The observation adds how recently each point was opened."""

    usual_horizon = 8

    def pending(self, position: Position) -> Any:
        return position.pending

    def observe(self, distribution: Distribution, requests: Sequence[Any]) -> list[float]:
        unit, recency = self.gaps[-1] or 1, [0.0] * self.points
        for position, chance in distribution.items():
            for point, since in position.facilities:
                recency[point] += float(chance * unit / (unit + max(0, self.clock - since)))
        return [*recency, *super().observe(distribution, requests)]

    def render(self, distribution: Distribution) -> str:
        def describe(position: Position) -> str:
            opened = [f"{point} at time {since}" for point, since in position.facilities]
            return "opened: " + (", ".join(opened) or "nothing")

        return "\n".join([super().render(distribution), *likely(distribution, describe)])
