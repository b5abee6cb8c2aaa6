"""Metrics given by a formula. They store no distances, whatever their size."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, Self

from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Mapper, Number, text
from arena.model.metrics.base import Metric
from arena.model.metrics.euclidean import RoundedEuclidean


class Uniform(Metric):
    """The metric on `n` points in which any two distinct points are at distance 1."""

    kind = "uniform"

    def __init__(self, n: int) -> None:
        self.n = n

    def dist(self, a: int, b: int) -> Number:
        return ZERO if a == b else ONE

    def restricted(self, points: Sequence[int]) -> Metric:
        return Uniform(len(points))

    def map_numbers(self, change: Mapper) -> Self:
        return self

    def extended(self, part: Metric, anchor: int, offset: Number) -> Self:
        return type(self)(self.n + part.n)

    @cached_property
    def diameter(self) -> Number:
        return self.dist(0, self.n - 1)

    @classmethod
    def read(cls, data: Field) -> Self:
        return cls(data.only("kind", "n")["n"].whole(1, 2**62))

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "n": self.n}


class Line(Metric):
    """Points on the real line. Point i lies at the coordinate `points[i]`."""

    kind = "line"

    def __init__(self, points: Iterable[Number]) -> None:
        self.points = tuple(points)
        self.n = len(self.points)

    def dist(self, a: int, b: int) -> Number:
        return abs(self.points[a] - self.points[b])

    def describe(self, point: int) -> str:
        return f"point {point} (x = {self.points[point]})"

    def restricted(self, points: Sequence[int]) -> Metric:
        return Line(self.points[point] for point in points)

    def map_numbers(self, change: Mapper) -> Self:
        return type(self)(map(change, self.points))

    def extended(self, part: Metric, anchor: int, offset: Number) -> Self:
        start = self.points[anchor] + offset
        return type(self)([*self.points, *(start + x for x in _flattened(part, offset))])

    @cached_property
    def diameter(self) -> Number:
        return max(self.points) - min(self.points)

    @classmethod
    def read(cls, data: Field) -> Self:
        return cls(x.number() for x in data.only("kind", "points")["points"].items(least=1))

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "points": [text(x) for x in self.points]}


class Points(Metric):
    """Points with several coordinates, under the norm `l1`, `linf` or `l2`.

    Distances under `l2` are rounded up to a multiple of 1/1000, so that they are rational.
    """

    kind = "points"

    def __init__(self, points: Iterable[Iterable[Number]], norm: str) -> None:
        self.points = tuple(tuple(point) for point in points)
        self.norm = norm
        self.n = len(self.points)

    def dist(self, a: int, b: int) -> Number:
        if self.norm == "l2":
            return self._euclidean.dist(a, b)
        gaps = [abs(x - y) for x, y in zip(self.points[a], self.points[b], strict=True)]
        return sum(gaps, ZERO) if self.norm == "l1" else max(gaps)

    @cached_property
    def _euclidean(self) -> RoundedEuclidean:
        return RoundedEuclidean(self.points)

    def describe(self, point: int) -> str:
        return f"point {point} ({', '.join(map(str, self.points[point]))})"

    def restricted(self, points: Sequence[int]) -> Metric:
        return Points((self.points[point] for point in points), self.norm)

    def map_numbers(self, change: Mapper) -> Self:
        return type(self)((map(change, point) for point in self.points), self.norm)

    def extended(self, part: Metric, anchor: int, offset: Number) -> Self:
        x, *rest = self.points[anchor]
        new = [(x + offset + along, *rest) for along in _flattened(part, offset)]
        return type(self)([*self.points, *new], self.norm)

    @classmethod
    def read(cls, data: Field) -> Self:
        rows = data.only("kind", "points", "norm")["points"].items(least=1)
        dimension = len(rows[0].items(least=1))
        points = [[x.number() for x in row.items(length=dimension)] for row in rows]
        return cls(points, data["norm"].one_of(("l1", "l2", "linf")))

    def to_json(self) -> dict[str, Any]:
        points = [[text(x) for x in point] for point in self.points]
        return {"kind": self.kind, "points": points, "norm": self.norm}


def _flattened(part: Metric, direction: Number) -> list[Number]:
    """Lay `part` out on a line with its first point at 0, mirrored if `direction` is negative."""
    sign = -1 if direction < 0 else 1
    if isinstance(part, Line):
        return [sign * (x - part.points[0]) for x in part.points]
    return [sign * part.dist(0, point) for point in range(part.n)]
