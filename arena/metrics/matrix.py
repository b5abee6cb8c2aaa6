"""A metric given by its table of distances."""

from collections.abc import Iterable
from itertools import combinations
from typing import Any, Self

import numpy as np

from arena.fields import Field
from arena.metrics.base import Metric
from arena.numbers import Number, scaled, text


class Matrix(Metric):
    kind = "matrix"

    def __init__(self, distances: Iterable[Iterable[Number]]) -> None:
        self.distances = tuple(tuple(row) for row in distances)
        self.n = len(self.distances)

    def dist(self, a: int, b: int) -> Number:
        return self.distances[a][b]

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
