"""Leasing in the interval model, whichever model the setting uses (Schmidt 2021, Lemma 4.2).

In the interval model, time is divided into aligned periods for each kind of lease, and a lease
lasts until its period ends. The level of a kind is its index in `usable_kinds`.
"""

from bisect import bisect_left
from typing import NamedTuple

from arena.base.numbers import Number, power_below
from arena.problems import steiner_leasing
from arena.problems.steiner_leasing import Request


class Kind(NamedTuple):
    """A kind of lease, with the rounded duration and cost that an algorithm works with."""

    duration: Number
    cost: Number
    index_in_setting: int

    def start(self, time: Number) -> Number:
        """Return the start of the period that contains `time`."""
        return time // self.duration * self.duration


def in_period(requests: list[Request], kind: Kind, now: Number) -> list[Request]:
    """Return those of `requests`, which are sorted by time, in the kind's current period."""
    return requests[bisect_left(requests, kind.start(now), key=lambda request: request.t) :]


def usable_kinds(setting: steiner_leasing.Setting, *, round_costs: bool = False) -> list[Kind]:
    """Return the kinds of lease worth using, by increasing duration and cost.

    Durations are rounded down to powers of two. So are costs, in the standard model or if
    `round_costs` is set. A kind is dropped if another lasts at least as long and costs no more.
    """
    rounds = round_costs or setting.model == "standard"
    rounded = [
        Kind(power_below(duration), power_below(cost) if rounds else cost, index)
        for index, (duration, cost) in enumerate(setting.leases)
    ]
    rounded.sort(key=lambda kind: (-kind.duration, setting.leases[kind.index_in_setting].cost))
    kinds: list[Kind] = []
    for kind in rounded:
        if not kinds or kind.cost < kinds[0].cost:
            kinds.insert(0, kind)
    return kinds


class ActiveLeases:
    """The leases of the current periods. A real lease that outlasts its period is ignored."""

    def __init__(self, kinds: list[Kind], root: int) -> None:
        self.kinds, self.root = kinds, root
        # For each level, in its current period: the terminals that got such a lease, and the edges.
        self.period: list[Number | None] = [None] * len(kinds)
        self.terminals: list[list[int]] = [[] for _ in kinds]
        self.edges: list[set[tuple[int, int]]] = [set() for _ in kinds]

    def expire(self, now: Number) -> None:
        """Forget the leases of each level whose period has ended."""
        for level, kind in enumerate(self.kinds):
            if (start := kind.start(now)) != self.period[level]:
                self.period[level], self.terminals[level], self.edges[level] = start, [], set()

    def nearest(self, view: steiner_leasing.View, level: int) -> tuple[Number, int]:
        """Return the distance from the request to the nearest node of a tree, and that node.

        The tree consists of the root and the terminals with a lease of at least this level.
        """
        tree = (self.root, *(node for nodes in self.terminals[level:] for node in nodes))
        return min((view.dist(view.request.at, node), node) for node in tree)

    def lease(self, view: steiner_leasing.View, a: int, b: int, level: int) -> None:
        """Connect terminal `a` to `b` with leases of this level.

        In a graph this leases a shortest path, whose inner nodes do not count as part of the tree.
        """
        self.terminals[level].append(a)
        for edge in view.setting.route(a, b):
            if not any(edge in edges for edges in self.edges[level:]):
                self.edges[level].add(edge)
                view.lease(*edge, self.kinds[level].index_in_setting)
