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
        """Advance every run by one event, as `Game.step` does. May raise TooLarge or FaultyRun."""

    def distribution(self) -> Mapping[Any, Number]:
        """Return the probability of each value of `Referee.position`."""

    def key(self) -> Hashable:
        """Return a hashable state. Distributions with equal keys behave alike in future."""

    def clone(self) -> Self:
        """Return an independent copy."""
