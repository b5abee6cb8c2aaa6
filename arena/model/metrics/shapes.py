"""The shapes that the option `metric` can name, and a standard metric of each shape and size."""

import math
from collections.abc import Callable

from arena.base.fields import Field
from arena.base.numbers import ONE, Number
from arena.model.metrics import Graph, Line, Matrix, Metric, Points, Tree, Uniform
from arena.model.metrics.embedding import is_hst

MAX_POINTS = 1_000_000


def _grid(n: int) -> Metric:
    """Return the first n points of a square grid, under the l1 norm."""
    width = math.isqrt(n - 1) + 1
    return Points(([Number(i % width), Number(i // width)] for i in range(n)), "l1")


def _ring_table(n: int) -> Metric:
    """Return a cycle of n unit edges, as a table of distances."""
    n = Field(n, "n").whole(1, 2000)
    return Matrix([Number(min((a - b) % n, (b - a) % n)) for b in range(n)] for a in range(n))


# Each builds its standard metric on n points. "tree" and "hst" are binary, and "graph" is a cycle.
SHAPES: dict[str, Callable[[int], Metric]] = {
    "uniform": Uniform,
    "line": lambda n: Line(Number(i) for i in range(n)),
    "tree": lambda n: Tree(0, (((i - 1) // 2, i, ONE) for i in range(1, n))),
    "hst": lambda n: Tree(
        0, (((i - 1) // 2, i, Number(8, 2 ** (i + 1).bit_length())) for i in range(1, n))
    ),
    "star": lambda n: Tree(0, ((0, i, Number(i)) for i in range(1, n))),
    "points": _grid,
    "graph": lambda n: Graph((i, (i + 1) % n, ONE) for i in range(n)),
    "matrix": _ring_table,
}


def shape_names(metric: object) -> tuple[str, ...]:
    """List the shapes that the option `metric` allows. It holds one name, several, or "any"."""
    if metric == "any":
        return tuple(SHAPES)
    names = metric if isinstance(metric, list | tuple) and metric else [metric]
    return tuple(Field(name, "metric").one_of(SHAPES) for name in names)


def regular_metric(metric: object, n: object) -> Metric:
    """Build the standard metric on n points, of the first shape that the option `metric` allows."""
    return SHAPES[shape_names(metric)[0]](Field(n, "n").whole(1, MAX_POINTS))


def has_shape(metric: Metric, shapes: object) -> bool:
    """Whether the metric has one of the `shapes`, a value of the option `metric`."""
    names = shape_names(shapes)
    star = isinstance(metric, Tree) and max(metric.depth) <= 1
    return metric.kind in names or ("star" in names and star) or ("hst" in names and is_hst(metric))
