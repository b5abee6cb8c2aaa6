"""A metric given by its table of distances."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import Any, Self

import numpy as np

from arena.fields import Field
from arena.metrics.base import Metric
from arena.numbers import ZERO, Mapper, Number, scaled, text


class Matrix(Metric):
    kind = "matrix"

    def __init__(self, distances: Iterable[Iterable[Number]]) -> None:
        self.distances = tuple(tuple(row) for row in distances)
        self.n = len(self.distances)

    def dist(self, a: int, b: int) -> Number:
        return self.distances[a][b]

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

    def mended(self) -> Self:
        """Shortest paths, by Floyd and Warshall."""
        rows = [list(map(abs, row)) for row in self.distances]
        for via, onward in enumerate(rows):
            for row in rows:
                row[:] = map(min, row, [row[via] + rest for rest in onward])
        return type(self)(rows)

    def extended(self, part: Metric, anchor: int, offset: Number) -> Self:
        new = range(part.n)
        across = [[d + abs(offset) + part.dist(0, b) for b in new] for d in self.distances[anchor]]
        return type(self)(
            [[*row, *more] for row, more in zip(self.distances, across, strict=True)]
            + [[*(row[a] for row in across), *(part.dist(a, b) for b in new)] for a in new]
        )

    @classmethod
    def read(cls, data: Field) -> Self:
        table = data.only("kind", "distances")["distances"]
        rows = table.items(least=1)
        metric = cls([x.number(least=0) for x in row.items(length=len(rows))] for row in rows)
        dist = metric.dist
        for a in range(metric.n):
            if dist(a, a) != 0:
                raise table.error(f"point {a} is at distance {dist(a, a)} from itself, not 0")
        for a, b in combinations(range(metric.n), 2):
            if dist(a, b) != dist(b, a):
                raise table.error(
                    f"not symmetric: {a} to {b} is {dist(a, b)}, but {b} to {a} is {dist(b, a)}"
                )
        if shortcut := metric._shortcut():
            a, via, b = shortcut
            raise table.error(
                f"the triangle inequality fails: {a} to {b} is {dist(a, b)}, but only "
                f"{dist(a, via) + dist(via, b)} by way of {via}. For shortest paths, "
                "give the distances as the edges of a `graph`"
            )
        return metric

    def _shortcut(self) -> tuple[int, int, int] | None:
        cells = scaled(x for row in self.distances for x in row)
        table = np.array(cells, dtype=np.int64 if max(cells) < 2**62 else object)
        table = table.reshape(self.n, self.n)
        for via in range(self.n):
            longer = table > table[:, via, None] + table[via]
            if longer.any():
                a, b = np.argwhere(longer)[0]
                return int(a), via, int(b)
        return None

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "distances": [[text(x) for x in row] for row in self.distances]}
