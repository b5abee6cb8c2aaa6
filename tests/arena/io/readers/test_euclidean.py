"""Rounding Euclidean distances to exact numbers."""

from itertools import combinations

from arena.base.numbers import Number
from arena.io.readers.euclidean import rounded_up


def test_distances_are_rounded_up_and_stay_a_metric():
    points = [(Number(x, 700), Number(y, 3000)) for x in range(4) for y in range(5)]
    metric = rounded_up(points)
    assert min(metric.conditions()) >= 0
    for a, b in combinations(range(len(points)), 2):
        square = sum((x - y) ** 2 for x, y in zip(points[a], points[b], strict=True))
        assert (metric.dist(a, b) - Number(1, 1000)) ** 2 < square <= metric.dist(a, b) ** 2
