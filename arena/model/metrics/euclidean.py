"""Euclidean distances, rounded up to rational numbers."""

import math
from collections.abc import Sequence

from arena.base.numbers import ONE, ZERO, Number, Traced, scaled

PARTS = 1000  # Distances are multiples of 1/PARTS.


class RoundedEuclidean:
    """Computes Euclidean distances in integers, and rounds them up to a multiple of 1/PARTS.

    Rounding up preserves the triangle inequality. Rounding to the nearest multiple does not.
    """

    def __init__(self, points: Sequence[Sequence[Number]]) -> None:
        # A square root is not linear, so traced coordinates are replaced by their plain values.
        plain = (x.value if isinstance(x, Traced) else x for point in points for x in point)
        self._unit, *flat = scaled([ONE, *plain])
        numbers = iter(flat)
        self._points = [[next(numbers) * PARTS for _ in point] for point in points]

    def dist(self, a: int, b: int) -> Number:
        square = 0
        for x, y in zip(self._points[a], self._points[b], strict=True):
            square += (x - y) * (x - y)
        return Number(math.isqrt(square - 1) // self._unit + 1, PARTS) if square else ZERO
