"""The adversary's moves in the generalized k-server problem."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from arena.model.moves import Distribution, Mask, Moves, likely
from arena.problems.generalized_k_server.model import Configuration, Request, Setting

# With up to this many possible requests, each of them has an action of its own.
MAX_WHOLE_REQUESTS = 256


class GeneralizedMoves(Moves):
    """An action is a whole request, or one of its k points.

    If there are few possible requests, or only one space, an action is a request written as a
    mixed-radix number. Otherwise a request takes k steps, and step i chooses its point in space i.
    """

    usual_horizon = 24
    prompt = "a point for each space"

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.sizes = setting.sizes
        self.chosen: Configuration = ()
        if math.prod(self.sizes) <= MAX_WHOLE_REQUESTS or setting.k == 1:
            self.count = math.prod(self.sizes)
        else:
            self.count, self.steps_per_request = max(self.sizes), setting.k

    def _limit(self) -> int:
        """The number of actions that are allowed in this step."""
        return self.count if self.steps_per_request == 1 else self.sizes[self.stage]

    def allows(self, action: int) -> bool:
        return action < self._limit()

    def mask(self) -> Mask:
        return (np.arange(self.count) < self._limit()).astype(np.int8)

    def choose(self, action: int) -> Request | None:
        if self.steps_per_request == 1:
            points = []
            for size in reversed(self.sizes):
                action, point = divmod(action, size)
                points.append(point)
            return Request(tuple(reversed(points)))
        chosen = (*self.chosen, action)
        self.stage = len(chosen) % self.steps_per_request
        if self.stage:
            self.chosen = chosen
            return None
        self.chosen = ()
        return Request(chosen)

    def encode(self, request: Request) -> list[int]:
        return [self._number(request.at)] if self.steps_per_request == 1 else list(request.at)

    def _number(self, configuration: Configuration) -> int:
        """Encode a configuration as a mixed-radix number."""
        number = 0
        for size, point in zip(self.sizes, configuration, strict=True):
            number = number * size + point
        return number

    def observe(self, distribution: Distribution, requests: Sequence[Any]) -> list[float]:
        if self.steps_per_request == 1:
            values = [0.0] * self.count
            for configuration, chance in distribution.items():
                values[self._number(configuration)] = float(chance)
            return values
        # Two tables by space and point: where the servers stand, and the points chosen so far.
        table = np.zeros((2, len(self.sizes), self.count))
        for configuration, chance in distribution.items():
            table[0, range(len(self.sizes)), configuration] += float(chance)
        table[1, range(self.stage), self.chosen] = 1
        return [*np.minimum(table, 1).flat]

    def key(self) -> Hashable:
        return () if self.steps_per_request == 1 else None

    def render(self, distribution: Distribution) -> str:
        lines = likely(distribution, lambda servers: f"servers on {list(servers)}")
        if self.chosen:
            lines.append(f"request so far: {list(self.chosen)}")
        return "\n".join(lines)

    def parse(self, words: list[Any]) -> dict[str, Any]:
        return {"at": self._expect(words, len(self.sizes))}
