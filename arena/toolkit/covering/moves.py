"""The adversary's moves if a request is a single integer, and repeating it changes nothing."""

from abc import abstractmethod
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

import numpy as np

from arena.base.errors import InputError
from arena.model.moves import Distribution, Mask, Moves


class OnceMoves(Moves):
    """Action i requests `targets[i]`. Repeats are masked while a new request is possible."""

    usual_horizon = 12
    field: ClassVar[str]  # The only key of a request's JSON form.
    make: ClassVar[type[Any]]  # The class of requests.

    def __init__(self, setting: Any, targets: Iterable[int]) -> None:
        super().__init__(setting)
        self.targets = sorted(targets)
        self.count = len(self.targets)
        self.requested: frozenset[int] = frozenset()  # The actions taken so far.
        # The actions that give a valid input. A subclass may narrow them as requests arrive.
        self.possible: Sequence[int] | frozenset[int] = range(self.count)

    def horizon(self, requests: object) -> int:
        """Return the number of requests in an episode. The default never forces a repeat."""
        wanted = super().horizon(requests)
        if requests is None or self.count == 0:
            return min(wanted, self.count)
        return wanted

    def allows(self, action: int) -> bool:
        new = action not in self.requested
        return action in self.possible and (new or len(self.requested) == len(self.possible))

    def mask(self) -> Mask:
        return np.array([self.allows(action) for action in range(self.count)], np.int8)

    def choose(self, action: int) -> Any:
        return self.make(self.targets[action])

    def action(self, request: Any) -> int:
        """Return the action that makes this request. Raise InputError if it cannot be served."""
        self.setting.check([request])
        return bisect_left(self.targets, request[0])

    def encode(self, request: Any) -> list[int]:
        if not self.allows(action := self.action(request)):
            raise InputError(f"{request[0]} has been requested, and a repeat changes nothing")
        return [action]

    def record(self, request: Any) -> None:
        self.requested |= {self.action(request)}

    @abstractmethod
    def features(self, position: Any) -> list[float]:
        """Describe one position of the algorithm as numbers from 0 to 1."""

    def observe(self, distribution: Distribution, requests: Sequence[Any]) -> list[float]:
        """Return the expected `features`, followed by whether each action has been taken."""
        rows = np.array([self.features(position) for position in distribution] or [[]])
        chances = np.array([float(chance) for chance in distribution.values()] or [0])
        taken = [float(action in self.requested) for action in range(self.count)]
        return [*np.minimum(chances @ rows, 1).tolist(), *taken]

    def parse(self, words: list[Any]) -> dict[str, Any]:
        return {self.field: self._expect(words, 1)[0]}
