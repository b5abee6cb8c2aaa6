"""A metric given by its table of distances."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations
from typing import Any, Self

import numpy as np

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Mapper, Number, scaled, text
from arena.model.metrics.base import Metric

# Checking the triangle inequality takes n^3 steps.
MAX_POINTS = 2000


class Matrix(Metric):
    """A metric in which `distances[a][b]` is the distance between the points a and b."""

    kind = "matrix"

    def __init__(self, distances: Iterable[Iterable[Number]]) -> None:
        self.distances = tuple(tuple(row) for row in distances)
        self.n = len(self.distances)

    def dist(self, a: int, b: int) -> Number:
        return self.distances[a][b]

    def restricted(self, points: Sequence[int]) -> Metric:
        return distance_matrix(self, points)

    def map_numbers(self, change: Mapper) -> Self:
        table = [[ZERO] * self.n for _ in range(self.n)]
        for a, b in combinations(range(self.n), 2):
            table[a][b] = table[b][a] = change(self.distances[a][b])
        return type(self)(table)

    def conditions(self) -> Iterator[Number]:
        dist = self.dist
        for a, b in combinations(range(self.n), 2):
            yield dist(a, b)
            for via in range(self.n):
                if via not in (a, b):
                    yield dist(a, via) + dist(via, b) - dist(a, b)

    def repaired(self) -> Self:
        """Replace each distance by that of a shortest path, with the Floyd-Warshall algorithm."""
        rows = [list(map(abs, row)) for row in self.distances]
        for via, onward in enumerate(rows):
            for row in rows:
                row[:] = map(min, row, [row[via] + rest for rest in onward])
        return type(self)(rows)

    def extended(self, part: Metric, anchor: int, offset: Number) -> Self:
        new = range(part.n)
        across = [[d + abs(offset) + part.dist(0, b) for b in new] for d in self.distances[anchor]]
        rows = [[*row, *more] for row, more in zip(self.distances, across, strict=True)]
        for a in new:
            to_old_points = [row[a] for row in across]
            rows.append(to_old_points + [part.dist(a, b) for b in new])
        return type(self)(rows)

    @classmethod
    def read(cls, data: Field) -> Self:
        metric = cls.read_symmetric(data)
        try:
            metric.check_triangles()
        except InputError as error:
            raise data["distances"].error(str(error)) from None
        return metric

    @classmethod
    def read_symmetric(cls, data: Field) -> Self:
        """Read a table, and validate everything but the triangle inequality."""
        table = data.only("kind", "distances")["distances"]
        rows = table.items(least=1)
        if len(rows) > MAX_POINTS:
            raise table.error(too_many(len(rows)))
        metric = cls([x.number(least=0) for x in row.items(length=len(rows))] for row in rows)
        dist = metric.dist
        for a in range(metric.n):
            if dist(a, a) != 0:
                raise table.error(
                    f"point {a} is at distance {quote(dist(a, a))} from itself, not 0"
                )
        for a, b in combinations(range(metric.n), 2):
            if dist(a, b) != dist(b, a):
                raise table.error(
                    f"not symmetric: {a} to {b} is {quote(dist(a, b))}, but {b} to {a} is "
                    f"{quote(dist(b, a))}; make the two equal"
                )
        return metric

    def check_triangles(self, name: Callable[[int], str] = str) -> None:
        """Raise `InputError` if the triangle inequality fails. `name` words a point for it."""
        table, dist = self._integer_table()[0], self.dist
        for via in range(self.n):
            longer = table > table[:, via, None] + table[via]
            if longer.any():
                a, b = map(int, np.argwhere(longer)[0])
                raise InputError(
                    f"the triangle inequality fails: {name(a)} to {name(b)} is "
                    f"{quote(dist(a, b))}, but only {quote(dist(a, via) + dist(via, b))} by way "
                    f"of {name(via)}. To take shortest paths, give `arena run`, `opt` or "
                    "`convert` --set shortest_paths=true"
                )

    def shortest_paths(self) -> Self:
        """Do what `repaired` does, but with NumPy. It is fast, and does not take traced numbers."""
        table, unit = self._integer_table()
        for via in range(self.n):
            np.minimum(table, table[:, via, None] + table[via], out=table)
        return type(self)([Number(x, unit) for x in row] for row in table.tolist())

    def _integer_table(self) -> tuple[Any, int]:
        """Return the table scaled to integers, and the scale factor."""
        unit, *cells = scaled([ONE, *(x for row in self.distances for x in row)])
        table = np.array(cells, dtype=np.int64 if max(cells) < 2**62 else object)
        return table.reshape(self.n, self.n), unit

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "distances": [[text(x) for x in row] for row in self.distances]}


def too_many(points: int) -> str:
    """Word the message for a table with more than `MAX_POINTS` points."""
    return (
        f"a table of distances takes at most {MAX_POINTS:,} points, not {points:,}; "
        "give coordinates or the edges of a graph"
    )


def distance_matrix(metric: Metric, points: Sequence[int]) -> Matrix:
    """The distances between these points of a metric, numbered in this order."""
    return Matrix([metric.dist(a, b) for b in points] for a in points)
