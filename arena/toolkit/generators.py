"""Random parts of instances, written once for any source of choices.

Hypothesis is one such source and a seeded generator is another. Smaller choices give simpler
values, so whatever is drawn here shrinks to small integers.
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

_SHARES = (*[Number(1, 2)] * 4, Number(1, 4), Number(1, 4), Number(3, 8), Number(1, 16), ZERO)


class Source(Protocol):
    def integer(self, low: int, high: int) -> int:
        """One of low..high."""

    def many(self, item: Callable[["Source"], T], low: int, high: int) -> list[T]:
        """A list of low..high items."""


class SearchRandom(random.Random):
    """A seeded generator as a source of choices."""

    def integer(self, low: int, high: int) -> int:
        return low + int(self.random() * (high - low + 1))

    def many(self, item: Callable[[Source], T], low: int, high: int) -> list[T]:
        return [item(self) for _ in range(self.integer(low, high))]


def one_of(source: Source, options: Sequence[T]) -> T:
    return options[source.integer(0, len(options) - 1)]


def size(source: Source, name: str, fixed: object, low: int, high: int, *, least: int = 1) -> int:
    """The size that the user fixed, or else one from low to high."""
    if fixed is None:
        return source.integer(low, high)
    return Field(fixed, name).whole(least, 1000)


def number(source: Source) -> Number:
    """A length or a gap, at least 0. Zeros, ties, near ties and wide scales are all common."""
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
    return number(source) or ONE


def tree(source: Source, low: int, high: int, weight: Callable[[Source], Number] = number) -> Tree:
    """A tree of low..high nodes, rooted at 0."""
    parts = source.many(lambda s: (s.integer(0, high), weight(s)), low - 1, high - 1)
    return Tree(0, ((up % child, child, w) for child, (up, w) in enumerate(parts, 1)))


def hst(source: Source, low: int, high: int) -> Tree:
    """A tree in which each edge weighs at most half the one above it."""
    shape = tree(source, low, high, lambda s: one_of(s, _SHARES))
    top, weight = 2 * positive(source), dict[int, Number]()
    for parent, child, share in shape.edges:
        weight[child] = share * weight.get(parent, top)
    return Tree(0, ((parent, child, weight[child]) for parent, child, _ in shape.edges))


def metric(source: Source, kinds: object, low: int, high: int) -> Metric:
    """A metric of low..high points. `kinds` is a name, several, or "any"."""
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
    spanning = tree(source, low, high)
    n = spanning.n
    chords = source.many(lambda s: (s.integer(0, n - 1), s.integer(0, n - 1), number(s)), 0, n)
    graph = Graph(spanning.edges + tuple((u, v, w) for u, v, w in chords if u != v))
    if kind == "graph":
        return graph
    return graph.restricted(range(n))


def delay(source: Source) -> Delay:
    """Linear, or with corners and flat pieces."""
    if not source.integer(0, 2):
        return LINEAR
    corners = [(ZERO, ZERO)]
    for span, rise in source.many(lambda s: (positive(s), number(s)), 0, 3):
        corners.append((corners[-1][0] + span, corners[-1][1] + rise))
    return Delay(positive(source), tuple(corners[1:]))


def timed_requests(
    source: Source, points: Sequence[int], most: int, waiting: object, unit: Number = ONE
) -> list[TimedRequest]:
    """Requests at these points. `unit` is a typical cost, and so a typical time to wait."""
    kind = Field(waiting, "waiting").one_of(WAITING)
    if kind in ("any", "either"):
        kind = one_of(source, WAITING[:4] if kind == "any" else WAITING[:3])
    pace = one_of(source, (ONE, unit, unit / 8))

    def arrival(source: Source) -> tuple[Number, TimedRequest]:
        gap, request = pace * number(source), TimedRequest(ZERO, one_of(source, points))
        if kind == "deadline" or (kind == "any" and source.integer(0, 1)):
            return gap, request._replace(deadline=pace * number(source))
        return gap, request if kind == "linear" else request._replace(delay=delay(source))

    clock, requests = ZERO, []
    for gap, request in source.many(arrival, 0, most):
        clock += gap
        requests.append(request.moved(clock, request.at))
    return requests


def pattern(source: Source, item: Callable[[Source], T], most: int) -> list[T]:
    """At most `most` items, in blocks that may repeat: a bad ratio is usually a loop."""

    def block(source: Source) -> list[T]:
        times = one_of(source, (1, 1, 2, 3, 5, most // 2, most))
        return source.many(item, 1, max(1, most) if times < 4 else source.integer(2, 5)) * times

    return [entry for part in source.many(block, 0, 4) for entry in part][:most]
