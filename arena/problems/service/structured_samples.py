"""Generates inputs with many patient requests next to an urgent one.

A patient request accumulates delay slowly or has a late deadline. Algorithms serve such requests
early, within a budget, when an urgent request makes them move. It takes many patient requests to
exhaust that budget, and independently drawn requests almost never do.
"""

from collections.abc import Callable

from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number
from arena.model.delays import LINEAR, WAITING, Delay
from arena.model.metrics import Metric, Tree
from arena.model.timed import in_order
from arena.problems.service.model import Request, Setting
from arena.toolkit import generators

# These inputs need room for this many patient requests besides the urgent one.
_MIN_PATIENT = 6


def star(source: generators.Source) -> tuple[Tree, int]:
    """Draw a star with one near leaf and many far ones. Return it and the start, its centre."""
    unit, far = generators.one_of(source, (ONE, Number(4), Number(1, 2))), 8 - source.integer(0, 3)
    weights = [unit, *[far * unit] * (11 - source.integer(0, 5))]
    return Tree(0, ((0, leaf, weight) for leaf, weight in enumerate(weights, 1))), 0


def broom(source: generators.Source) -> tuple[Tree, int]:
    """Draw an HST, and return it with the start of the servers.

    The start is one child of the root. Below the other child are a single leaf and a branch with
    many leaves.
    """
    top = Number(4 << source.integer(0, 1))
    edges = [(0, 1, top), (0, 2, top), (2, 3, ONE + source.integer(0, 1)), (2, 4, Number(2))]
    return Tree(0, [*edges, *((4, leaf, ONE) for leaf in range(5, 14 - source.integer(0, 3)))]), 1


def star_with_pair(source: generators.Source) -> tuple[Tree, int]:
    """Like `star`, but the near leaf is a close pair, which gives three scales of distance."""
    unit, far = generators.one_of(source, (ONE, Number(4), Number(1, 2))), 8 - source.integer(0, 1)
    close = unit / (4 << source.integer(0, 2))
    pair = [(0, 1, unit - close), (1, 2, close), (1, 3, close)]
    tail = [(0, leaf, far * unit) for leaf in range(4, 11 + source.integer(0, 2))]
    return Tree(0, pair + tail), 0


# The generator to use for each value of the option `metric`.
SHAPES: dict[str, Callable[[generators.Source], tuple[Tree, int]]] = {
    "tree": star_with_pair,
    "star": star,
    "hst": broom,
}


def has_room(metric: Metric, most: int) -> bool:
    """Return whether the metric has enough leaves, and `most` allows enough requests."""
    return most > _MIN_PATIENT and isinstance(metric, Tree) and len(metric.leaves) > _MIN_PATIENT


def requests(
    source: generators.Source, setting: Setting, most: int, waiting: object
) -> list[Request]:
    """Draw at most `most` requests on the leaves that have no server.

    The first leaf gets an urgent request and the next ones get patient requests. A few random
    requests follow.
    """
    assert isinstance(setting.metric, Tree)
    kind = Field(waiting, "waiting").one_of(WAITING)
    if kind in ("any", "either"):
        kind = generators.one_of(source, ("delay", "deadline"))
    leaves = [leaf for leaf in setting.metric.leaves if leaf not in setting.servers] or [0]
    patience = Number(4 ** (3 - source.integer(0, 2)))
    trip = setting.metric.dist(setting.servers[0], leaves[0]) or ONE

    def patient(at: int, wait: Number) -> Request:
        if kind == "deadline":
            return Request(ZERO, at, deadline=wait)
        return Request(ZERO, at, Delay(trip / wait) if kind == "delay" else LINEAR)

    def urgent(t: Number, at: int) -> Request:
        if kind == "deadline":
            return Request(t, at, deadline=t + 1)
        if kind == "linear":
            return Request(t, at)
        if source.integer(0, 2) == 2:
            # The delay function becomes almost flat once it has reached the cost of the trip.
            return Request(t, at, Delay(trip / patience**2, ((ONE, trip),)))
        return Request(t, at, Delay(trip))

    batch = [urgent(ZERO, leaves[0])]
    batch += [patient(at, patience + place) for place, at in enumerate(leaves[1:most])]
    if 1 < len(batch) < most and source.integer(0, 2) < 2:
        # One request could wait longer than all others, but an urgent one arrives at the same leaf.
        batch[1] = patient(leaves[1], 64 * patience)
        batch.append(urgent(Number(2), leaves[1]))
    later = generators.timed_requests(source, leaves[::-1], most - len(batch), kind, patience)
    return in_order(batch + later)
