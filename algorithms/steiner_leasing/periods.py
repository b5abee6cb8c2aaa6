"""Leasing in the interval model, whatever the setting's own (Schmidt 2021, Lemma 4.2)."""

from bisect import bisect_left
from typing import NamedTuple

from arena.base.numbers import Number, power_below
from arena.problems import steiner_leasing
from arena.problems.steiner_leasing import Request


class Kind(NamedTuple):
    """A lease as an algorithm sees it."""

    duration: Number
    cost: Number
    index_in_setting: int

    def start(self, time: Number) -> Number:
        """Of the period that holds this time."""
        return time // self.duration * self.duration


def in_period(requests: list[Request], kind: Kind, now: Number) -> list[Request]:
    """Those of the earlier requests that lie in the kind's current period."""
    return requests[bisect_left(requests, kind.start(now), key=lambda request: request.t) :]


def usable_kinds(setting: steiner_leasing.Setting, *, round_costs: bool = False) -> list[Kind]:
    """By rising duration and cost. In the standard model both are rounded down to powers of two."""
    rounds = round_costs or setting.model == "standard"
    rounded = [
        Kind(power_below(duration), power_below(cost) if rounds else cost, index)
        for index, (duration, cost) in enumerate(setting.leases)
    ]
    kinds: list[Kind] = []
    for kind in sorted(
        rounded, key=lambda k: (-k.duration, setting.leases[k.index_in_setting].cost)
    ):
        if not kinds or kind.cost < kinds[0].cost:
            kinds.insert(0, kind)
    return kinds


class Ledger:
    """What is leased, in aligned periods. A real lease that lasts longer is forgotten."""

    def __init__(self, kinds: list[Kind], root: int) -> None:
        self.kinds, self.root = kinds, root
        # For each level, in its current period: the terminals that got such a lease, and the edges.
        self.period: list[Number | None] = [None] * len(kinds)
        self.terminals: list[list[int]] = [[] for _ in kinds]
        self.edges: list[set[tuple[int, int]]] = [set() for _ in kinds]

    def expire(self, now: Number) -> None:
        for level, kind in enumerate(self.kinds):
            if (start := kind.start(now)) != self.period[level]:
                self.period[level], self.terminals[level], self.edges[level] = start, [], set()

    def nearest(self, view: steiner_leasing.View, level: int) -> tuple[Number, int]:
        """How far the request is from the tree of this level and above, and from which node."""
        tree = (self.root, *(node for nodes in self.terminals[level:] for node in nodes))
        return min((view.dist(view.request.at, node), node) for node in tree)

    def lease(self, view: steiner_leasing.View, a: int, b: int, level: int) -> None:
        """In a graph that is a shortest path. Its inner nodes do not count as part of the tree."""
        self.terminals[level].append(a)
        for edge in view.setting.route(a, b):
            if not any(edge in edges for edges in self.edges[level:]):
                self.edges[level].add(edge)
                view.lease(*edge, self.kinds[level].index_in_setting)
