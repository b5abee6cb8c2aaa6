"""The base class of metrics, and helpers for those that are given by edges."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any, ClassVar, Self

from arena.base.fields import Field
from arena.base.numbers import ZERO, Mapper, Number, text
from arena.base.states import Shared

Edge = tuple[int, int, Number]  # Two points and a weight.


class Metric(Shared, ABC):
    """A finite, immutable metric space on the points 0 to `n - 1`.

    Distinct points may be at distance 0. An algorithm usually needs only `n`, `dist` and
    `diameter`. Most other methods serve the file format and the search.

    Attributes:
        kind: The name of the subclass in files, such as `"line"` or `"tree"`.
        n: The number of points.

    Examples:
        >>> import arena
        >>> from arena.model.metrics import Line
        >>> metric = Line([arena.Number(0), arena.Number(1), arena.Number(5)])
        >>> print(metric.n, metric.dist(1, 2), metric.diameter)
        3 4 5
    """

    kind: ClassVar[str]
    n: int

    @abstractmethod
    def dist(self, a: int, b: int) -> Number:
        """Return the distance between two points.

        Args:
            a: A point, from 0 to `n - 1`.
            b: Another point, or the same one.

        Returns:
            The exact distance.
        """

    @classmethod
    @abstractmethod
    def read(cls, data: Field) -> Self:
        """Read a metric of this kind from its JSON, or raise `InputError`."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """Return the data from which `read` builds an equal metric."""

    @abstractmethod
    def map_numbers(self, change: Mapper) -> Self:
        """Apply `change` to each coordinate or length. The result may violate its `conditions`."""

    def conditions(self) -> Iterable[Number]:
        """Return the quantities that must all be at least 0 for this to be a metric."""
        return ()

    def repaired(self) -> Self:
        """Return a metric close to this one that satisfies the `conditions`."""
        return self.map_numbers(abs) if any(amount < 0 for amount in self.conditions()) else self

    @abstractmethod
    def extended(self, part: "Metric", anchor: int, offset: Number) -> Self:
        """Return this metric with the points of `part` appended.

        The first of them lies at distance `abs(offset)` from the point `anchor`. The part keeps its
        own distances as far as this kind of metric can represent them.
        """

    def describe(self, point: int) -> str:
        """Name a point for a report, with its coordinates if it has any."""
        return f"point {point}"

    @abstractmethod
    def restricted(self, points: Sequence[int]) -> "Metric":
        """Return the metric on these points alone, renumbered in this order."""

    @cached_property
    def diameter(self) -> Number:
        """The largest distance between two points."""
        return max((self.dist(a, b) for a, b in combinations(range(self.n), 2)), default=ZERO)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Metric)
            and self.n == other.n
            and self._serialized == other._serialized
        )

    def __hash__(self) -> int:
        return hash(self._serialized)

    @cached_property
    def _serialized(self) -> str:
        return repr(self.to_json())

    def __repr__(self) -> str:
        return f"Metric({self.to_json()})"


def attachment_edges(part: Metric, first: int, anchor: int, offset: Number) -> list[Edge]:
    """Return edges that attach `part` to `anchor`, as a star around the part's first point.

    The points of the part are renumbered to start at `first`.
    """
    rays = [(first, first + point, part.dist(0, point)) for point in range(1, part.n)]
    return [(anchor, first, abs(offset)), *rays]


def read_edges(data: Field) -> list[Edge]:
    """Read edges `[u, v, weight]`. A connected graph with m edges has no point numbered above m."""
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
