"""What every kind of metric offers."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any, ClassVar, Self

from arena.base.fields import Field
from arena.base.numbers import ZERO, Mapper, Number, text
from arena.base.states import Shared

Edge = tuple[int, int, Number]


class Metric(Shared, ABC):
    """Distances between the points 0..n-1. Two points may be at distance 0."""

    kind: ClassVar[str]
    n: int

    @abstractmethod
    def dist(self, a: int, b: int) -> Number: ...

    @classmethod
    @abstractmethod
    def read(cls, data: Field) -> Self: ...

    @abstractmethod
    def to_json(self) -> dict[str, Any]: ...

    @abstractmethod
    def map_numbers(self, change: Mapper) -> Self:
        """The same shape with each coordinate or length changed. It may break `conditions`."""

    def conditions(self) -> Iterable[Number]:
        """Amounts that must be at least 0 for this to be a metric."""
        return ()

    def repaired(self) -> Self:
        """A metric close to this one that keeps the `conditions`."""
        return self.map_numbers(abs) if any(amount < 0 for amount in self.conditions()) else self

    @abstractmethod
    def extended(self, part: "Metric", anchor: int, offset: Number) -> Self:
        """With the points of `part` added, its first at distance |offset| from `anchor`.

        The part keeps its distances as far as this kind of metric can hold them.
        """

    def describe(self, point: int) -> str:
        return f"point {point}"

    @abstractmethod
    def restricted(self, points: Sequence[int]) -> "Metric":
        """The metric on these points alone, numbered in this order."""

    @cached_property
    def diameter(self) -> Number:
        return max((self.dist(a, b) for a, b in combinations(range(self.n), 2)), default=ZERO)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Metric) and self._written == other._written)

    def __hash__(self) -> int:
        return hash(self._written)

    @cached_property
    def _written(self) -> str:
        return repr(self.to_json())

    def __repr__(self) -> str:
        return f"Metric({self.to_json()})"


def hung(part: Metric, first: int, anchor: int, offset: Number) -> list[Edge]:
    """Edges that hang a part on `anchor` as a star, with its points numbered from `first`."""
    rays = [(first, first + point, part.dist(0, point)) for point in range(1, part.n)]
    return [(anchor, first, abs(offset)), *rays]


def read_edges(data: Field) -> list[Edge]:
    """Edges `[u, v, weight]`. With m of them a connected graph has no point above m."""
    rows = [edge.items(length=3) for edge in data.items()]
    for end in (end for row in rows for end in row[:2]):
        if end.whole() > len(rows):
            raise end.error(
                f"{len(rows)} edges cannot connect the points 0 to {end.whole()}; "
                "number the points from 0 without gaps"
            )
    return [(u.whole(), v.whole(), weight.number(least=0)) for u, v, weight in rows]


def write_edges(edges: tuple[Edge, ...]) -> list[list[Any]]:
    return [[u, v, text(weight)] for u, v, weight in edges]
