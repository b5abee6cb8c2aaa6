"""What every kind of metric offers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import Any, ClassVar, Self

from arena.fields import Field
from arena.numbers import ZERO, Number, text
from arena.states import Shared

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

    def describe(self, point: int) -> str:
        return f"point {point}"

    def restricted(self, points: Sequence[int]) -> "Metric":
        """The metric on these points alone, numbered in this order."""
        from arena.metrics.matrix import Matrix

        return Matrix([self.dist(a, b) for b in points] for a in points)

    @cached_property
    def diameter(self) -> Number:
        return max((self.dist(a, b) for a, b in combinations(range(self.n), 2)), default=ZERO)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Metric) and self.to_json() == other.to_json())

    def __hash__(self) -> int:
        return hash((self.kind, self.n))

    def __repr__(self) -> str:
        return f"Metric({self.to_json()})"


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
