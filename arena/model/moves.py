"""The adversary's moves: how numbered actions build requests, and what the adversary sees."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import Number, pretty
from arena.base.states import shallow
from arena.model.events import Wait

Mask = NDArray[np.int8]
Distribution = Mapping[Any, Number]

_MOST_LINES = 12
MAX_HORIZON = 10_000_000


class Follow(NamedTuple):
    """Let time run until this long after the algorithm's next action."""

    margin: Number


class Opponent(Protocol):
    """What the adversary's moves may know of the algorithm that they play against."""

    def distribution(self) -> Distribution:
        """The probability of each of the referee's positions."""

    def next_action(self) -> Number | None:
        """The earliest time at which it may act if no request arrives, or None if it will not."""


class Moves(ABC):
    """The actions 0..count-1 in one episode. Options are keyword arguments of `__init__`.

    Replace attributes rather than changing them in place: a clone is a shallow copy.
    """

    usual_horizon: ClassVar[int]
    prompt: ClassVar[str]  # What a person types to make a request.

    count: int
    steps_per_request = 1
    stage = 0  # The steps taken towards the next request.

    def __init__(self, setting: Any) -> None:
        self.setting = setting

    def horizon(self, requests: object) -> int:
        """The number of requests in an episode, given the user's wish or None."""
        if requests is None:
            return self.usual_horizon
        return Field(requests, "requests").whole(1, MAX_HORIZON)

    def allows(self, action: int) -> bool:
        return True

    def mask(self) -> Mask:
        """`allows` for every action. At least one is allowed until the horizon."""
        return np.ones(self.count, np.int8)

    @abstractmethod
    def choose(self, action: int) -> Any:
        """Take an allowed action. Return the request that it ends, a Wait, a Follow or None."""

    def follow(self, algorithm: Opponent, margin: Number) -> Wait | None:
        """Carry out a `Follow` that `choose` has returned."""
        raise NotImplementedError(f"{type(self).__name__} returns a Follow, so it must define this")

    @abstractmethod
    def encode(self, request: Any) -> list[int]:
        """The actions that make this request next."""

    def record(self, request: Any) -> None:
        """Learn that this request is made, or raise InputError if it cannot be."""
        return

    @abstractmethod
    def observe(self, distribution: Distribution, requests: Sequence[Any]) -> list[float]:
        """Numbers from 0 to 1, always equally many."""

    @abstractmethod
    def render(self, distribution: Distribution) -> str: ...

    @abstractmethod
    def parse(self, words: list[Any]) -> dict[str, Any]:
        """The JSON request that a person means by these words."""

    def _expect(self, words: list[Any], count: int) -> list[Any]:
        if len(words) != count:
            raise InputError(f"type {self.prompt}")
        return words

    def key(self) -> Hashable | None:
        """All that the later moves depend on, if a game with these moves can have a table."""
        return None

    def clone(self) -> Self:
        return shallow(self)


def likely(distribution: Distribution, describe: Any) -> list[str]:
    """A line for each of the likeliest positions."""
    ranked = sorted(distribution.items(), key=lambda item: -item[1])
    lines = [
        describe(position) + ("" if chance == 1 else f", with probability {pretty(chance)}")
        for position, chance in ranked[:_MOST_LINES]
    ]
    return lines + [f"and {len(ranked) - _MOST_LINES} less likely"] * (len(ranked) > _MOST_LINES)
