"""The probability distribution of an algorithm's runs."""

from collections.abc import Hashable, Mapping
from typing import Any, Protocol, Self

from arena.base.numbers import Number


class RunDistribution(Protocol):
    """All runs of an algorithm on the events so far, with their probabilities."""

    @property
    def cost(self) -> Number:
        """The expected cost so far."""

    def step(self, event: Any) -> None:
        """Take the events of a Game. It may raise TooLarge or FaultyRun."""

    def distribution(self) -> Mapping[Any, Number]:
        """The probability of each of the referee's positions."""

    def key(self) -> Hashable:
        """Distributions with equal keys have the same future."""

    def clone(self) -> Self: ...
