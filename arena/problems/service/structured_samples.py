"""Inputs with a crowd of patient requests beside an urgent one.

Only a crowd exhausts a budget for serving early, and a few scattered requests never form one.
"""

from collections.abc import Callable

from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number
from arena.model.delays import LINEAR, WAITING, Delay
from arena.model.metrics import Metric, Tree
from arena.model.timed import in_order
from arena.problems.service.model import Request, Setting
from arena.toolkit import generators

_CROWD = 6


def star(source: generators.Source) -> tuple[Tree, int]:
    """A near leaf, and many that are several times as far. The server starts at the centre."""
    unit, far = generators.one_of(source, (ONE, Number(4), Number(1, 2))), 8 - source.integer(0, 3)
    weights = [unit, *[far * unit] * (11 - source.integer(0, 5))]
    return Tree(0, ((0, leaf, weight) for leaf, weight in enumerate(weights, 1))), 0


def broom(source: generators.Source) -> tuple[Tree, int]:
    """An HST: the start, and across the root a leaf beside a branch with many leaves."""
    top = Number(4 << source.integer(0, 1))
    edges = [(0, 1, top), (0, 2, top), (2, 3, ONE + source.integer(0, 1)), (2, 4, Number(2))]
    return Tree(0, [*edges, *((4, leaf, ONE) for leaf in range(5, 14 - source.integer(0, 3)))]), 1


def comet(source: generators.Source) -> tuple[Tree, int]:
    """A star whose near leaf is a close pair, so that there are three scales of distance."""
    unit, far = generators.one_of(source, (ONE, Number(4), Number(1, 2))), 8 - source.integer(0, 1)
    close = unit / (4 << source.integer(0, 2))
    pair = [(0, 1, unit - close), (1, 2, close), (1, 3, close)]
    tail = [(0, leaf, far * unit) for leaf in range(4, 11 + source.integer(0, 2))]
    return Tree(0, pair + tail), 0


SHAPES: dict[str, Callable[[generators.Source], tuple[Tree, int]]] = {
    "tree": comet,
    "star": star,
    "hst": broom,
}


def has_room(metric: Metric, most: int) -> bool:
    return most > _CROWD and isinstance(metric, Tree) and len(metric.leaves) > _CROWD


def requests(
    source: generators.Source, setting: Setting, most: int, waiting: object
) -> list[Request]:
    """The first leaf without a server is urgent, the next ones are patient, and a few follow."""
    assert isinstance(setting.metric, Tree)
    kind = Field(waiting, "waiting").one_of(WAITING)
    kind = generators.one_of(source, ("delay", "deadline")) if kind in ("any", "either") else kind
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
        # Some lose their hurry once they have gathered the price of the trip.
        calms_down = source.integer(0, 2) == 2
        return Request(
            t, at, Delay(trip / patience**2, ((ONE, trip),)) if calms_down else Delay(trip)
        )

    crowd = [urgent(ZERO, leaves[0])]
    crowd += [patient(at, patience + place) for place, at in enumerate(leaves[1:most])]
    if 1 < len(crowd) < most and source.integer(0, 2) < 2:
        # One request would outwait all others, but an urgent one comes to the same leaf.
        crowd[1] = patient(leaves[1], 64 * patience)
        crowd.append(urgent(Number(2), leaves[1]))
    later = generators.timed_requests(source, leaves[::-1], most - len(crowd), kind, patience)
    return in_order(crowd + later)
