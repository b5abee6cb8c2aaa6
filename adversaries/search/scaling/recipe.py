"""Random draws that can be replayed and varied, to tune a mutation without knowing what it does."""

from collections.abc import Sequence
from typing import Any

from arena.toolkit.generators import SearchRandom


class Recipe(SearchRandom):
    """A random generator that first replays given draws, and then records fresh ones.

    A mutation is a function of its parent and its draws. So the same draws repeat a mutation on
    another parent, and slightly different draws give a similar child.

    Attributes:
        draws: The numbers between 0 and 1 that it has returned or will return.
    """

    def __init__(self, source: SearchRandom, draws: Sequence[float] = ()) -> None:
        super().__init__(0)
        self.draws = list(draws)
        self._source = source
        self._used = 0
        self._amounts: list[int] = []  # Which draws were continuous amounts, and not choices.

    def random(self) -> float:
        if self._used == len(self.draws):
            self.draws.append(self._source.random())
        self._used += 1
        return self.draws[self._used - 1]

    def choice(self, seq: Any) -> Any:
        return seq[self.integer(0, len(seq) - 1)]

    def uniform(self, a: float, b: float) -> float:
        self._amounts.append(self._used)
        return super().uniform(a, b)

    def varied(self) -> "Recipe":
        """Return a recipe in which all amounts or one are nudged, or one draw is replaced."""
        source, draws = self._source, self.draws[: self._used]
        roll = source.random()
        if self._amounts and roll < 0.5:
            spread = 2 ** -source.uniform(2, 5)
            for index in self._amounts:
                draws[index] = _clamped(draws[index] + source.gauss(0, spread))
        elif self._amounts and roll < 0.8:
            index = source.choice(self._amounts)
            draws[index] = _clamped(draws[index] + source.gauss(0, 2 ** -source.uniform(2, 7)))
        elif draws:
            draws[source.randrange(len(draws))] = source.random()
        return Recipe(source, draws)


def _clamped(draw: float) -> float:
    return min(max(draw, 0), 1 - 2**-53)
