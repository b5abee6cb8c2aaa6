"""Rounded Euclidean metrics, and the remark that tells the user about the rounding."""

from collections.abc import Sequence

from arena.base.numbers import Number
from arena.model.metrics import Matrix, Metric, Points
from arena.model.metrics.euclidean import PARTS
from arena.model.metrics.matrix import MAX_POINTS

RULE = f"distances are Euclidean, rounded up to a multiple of 1/{PARTS}"


def rounded_up(points: Sequence[Sequence[Number]]) -> Metric:
    """Return the Euclidean metric on the points, with distances rounded up as `RULE` says.

    The result is a distance matrix if there are few enough points. Otherwise it computes the same
    distances on demand.

    >>> print(rounded_up([(Number(0), Number(0)), (Number(1), Number(1))]).dist(0, 1))
    283/200
    """
    plane = Points(points, "l2")
    if plane.n > MAX_POINTS:
        return plane
    return Matrix([plane.dist(a, b) for b in range(plane.n)] for a in range(plane.n))
