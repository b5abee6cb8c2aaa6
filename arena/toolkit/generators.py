"""Generators for the random parts of instances: numbers, metrics, delays and requests.

Each takes its random choices from a `Source`, so the same code serves Hypothesis and the seeded
generator of the search. Smaller choices give simpler values, so whatever is drawn here shrinks
towards small integers.
"""

import random
from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number
from arena.model.delays import LINEAR, WAITING, Delay
from arena.model.metrics import Graph, Line, Metric, Points, Tree, Uniform
from arena.model.metrics.shapes import shape_names
from arena.model.timed import TimedRequest

T = TypeVar("T")

# The weight of an HST's edge as a fraction of the edge above it. Repeats make a value more likely.
_SHARES = (*[Number(1, 2)] * 4, Number(1, 4), Number(1, 4), Number(3, 8), Number(1, 16), ZERO)


class Source(Protocol):
    """A source of random choices, from which a problem draws its settings and requests.

    The arena passes one to a problem's `draw_setting` and `draw_requests`. In the fuzzer it is
    backed by Hypothesis, and in the search by a seeded generator. Take all randomness from it, and
    let smaller choices give simpler values: the fuzzer shrinks a counterexample by making integers
    smaller and lists shorter.

    Examples:
        >>> from arena.toolkit import Source
        >>> def draw_pages(source: Source) -> list[int]:
        ...     return source.many(lambda s: s.integer(0, 9), 2, 5)
        >>> from arena.toolkit.generators import SearchRandom
        >>> draw_pages(SearchRandom(0))
        [7, 4, 2, 5, 4]
    """

    def integer(self, low: int, high: int) -> int:
        """Draw an integer.

        Args:
            low: The least possible value.
            high: The greatest possible value.

        Returns:
            An integer from `low` to `high`, both included.
        """

    def many(self, item: Callable[["Source"], T], low: int, high: int) -> list[T]:
        """Draw a list.

        Args:
            item: Draws one element from the source that it is given.
            low: The least possible length.
            high: The greatest possible length.

        Returns:
            A list of `low` to `high` elements.
        """


class SearchRandom(random.Random):
    """A seeded random generator that is also a `Source`."""

    def integer(self, low: int, high: int) -> int:
        return low + int(self.random() * (high - low + 1))

    def many(self, item: Callable[[Source], T], low: int, high: int) -> list[T]:
        return [item(self) for _ in range(self.integer(low, high))]


def one_of(source: Source, options: Sequence[T]) -> T:
    """Draw one of the options. It shrinks towards the first."""
    return options[source.integer(0, len(options) - 1)]


def size(source: Source, name: str, fixed: object, low: int, high: int, *, least: int = 1) -> int:
    """Return the size that the user fixed or, if `fixed` is None, draw one from `low` to `high`.

    A fixed size must lie between `least` and 1000. Otherwise an InputError names the option `name`.
    """
    if fixed is None:
        return source.integer(low, high)
    return Field(fixed, name).whole(least, 1000)


def number(source: Source) -> Number:
    """Draw a length or a time gap, at least 0.

    Zeros, ties, near ties and widely differing scales are all common.
    """
    style, base, detail = source.integer(0, 7), source.integer(0, 12), source.integer(0, 12)
    match style:
        case 0 | 1:
            return Number(base)
        case 2 | 3 | 4:
            return Number(base % 3)
        case 5:
            return Number(base, detail + 1)
        case 6:
            return base % 4 + Number(1, 2**detail)
        case _:
            return (base + 1) * Number(4) ** (detail - 6)


def positive(source: Source) -> Number:
    """Draw a `number` that is greater than 0."""
    return number(source) or ONE


def tree(source: Source, low: int, high: int, weight: Callable[[Source], Number] = number) -> Tree:
    """Draw a tree of `low` to `high` nodes, rooted at 0. `weight` draws an edge's weight."""
    parts = source.many(lambda s: (s.integer(0, high), weight(s)), low - 1, high - 1)
    return Tree(0, ((up % child, child, w) for child, (up, w) in enumerate(parts, 1)))


def hst(source: Source, low: int, high: int) -> Tree:
    """Draw a hierarchically separated tree: each edge weighs at most half the one above it."""
    shape = tree(source, low, high, lambda s: one_of(s, _SHARES))
    top, weight = 2 * positive(source), dict[int, Number]()
    for parent, child, share in shape.edges:
        weight[child] = share * weight.get(parent, top)
    return Tree(0, ((parent, child, weight[child]) for parent, child, _ in shape.edges))


def metric(source: Source, kinds: object, low: int, high: int) -> Metric:
    """Draw a metric of `low` to `high` points. `kinds` is a kind's name, several, or "any"."""
    match kind := one_of(source, shape_names(kinds)):
        case "uniform":
            return Uniform(source.integer(low, high))
        case "line":
            return Line(source.many(number, low, high))
        case "tree":
            return tree(source, low, high)
        case "hst":
            return hst(source, low, high)
        case "star":
            weights = source.many(number, low - 1, high - 1)
            return Tree(0, ((0, leaf, weight) for leaf, weight in enumerate(weights, 1)))
        case "points":
            points = source.many(lambda s: (number(s), number(s)), low, high)
            return Points(points, one_of(source, ("l1", "linf")))
    # A graph is a spanning tree with extra edges, and a matrix holds such a graph's distances.
    spanning = tree(source, low, high)
    n = spanning.n
    chords = source.many(lambda s: (s.integer(0, n - 1), s.integer(0, n - 1), number(s)), 0, n)
    graph = Graph(spanning.edges + tuple((u, v, w) for u, v, w in chords if u != v))
    if kind == "graph":
        return graph
    return graph.restricted(range(n))


def delay(source: Source) -> Delay:
    """Draw a delay function: linear, or piecewise linear and possibly with flat pieces."""
    if not source.integer(0, 2):
        return LINEAR
    corners = [(ZERO, ZERO)]
    for span, rise in source.many(lambda s: (positive(s), number(s)), 0, 3):
        corners.append((corners[-1][0] + span, corners[-1][1] + rise))
    return Delay(positive(source), tuple(corners[1:]))


def timed_requests(
    source: Source, points: Sequence[int], most: int, waiting: object, unit: Number = ONE
) -> list[TimedRequest]:
    """Draw at most `most` requests at these points, in order of arrival.

    `waiting` is the option that says whether they have deadlines or delay. `unit` is a typical
    cost, and therefore also a typical time to wait.
    """
    kind = Field(waiting, "waiting").one_of(WAITING)
    if kind in ("any", "either"):
        kind = one_of(source, WAITING[:4] if kind == "any" else WAITING[:3])
    pace = one_of(source, (ONE, unit, unit / 8))

    def arrival(source: Source) -> tuple[Number, TimedRequest]:
        gap, request = pace * number(source), TimedRequest(ZERO, one_of(source, points))
        if kind == "deadline" or (kind == "any" and source.integer(0, 1)):
            return gap, request._replace(deadline=pace * number(source))
        if kind == "linear":
            return gap, request
        return gap, request._replace(delay=delay(source))

    clock, requests = ZERO, []
    for gap, request in source.many(arrival, 0, most):
        clock += gap
        requests.append(request.moved(clock, request.at))
    return requests


def pattern(source: Source, item: Callable[[Source], T], most: int) -> list[T]:
    """Draw at most `most` items, in blocks that may repeat.

    Inputs with a bad competitive ratio are usually periodic.
    """

    def block(source: Source) -> list[T]:
        times = one_of(source, (1, 1, 2, 3, 5, most // 2, most))
        max_length = max(1, most) if times < 4 else source.integer(2, 5)
        return source.many(item, 1, max_length) * times

    return [entry for part in source.many(block, 0, 4) for entry in part][:most]
