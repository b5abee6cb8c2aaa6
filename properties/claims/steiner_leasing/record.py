"""Describes a run of `accumulate` or `accumulate-repaired` in the terms of Schmidt 2021.

The kinds of lease, with their costs and periods, are the rounded ones that the algorithm uses.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from algorithms.steiner_leasing.periods import usable_kinds
from arena.base.numbers import Number, ceil_log
from arena.problems.steiner_leasing import Lease
from properties.claims.evidence import Evidence
from properties.claims.steiner_leasing.dominating_tree import DominatingTree, Edge


class Leased(NamedTuple):
    """A request that got a lease.

    Attributes:
        step: The number of the request, from 1.
        t: Its time.
        at: Its point.
        to: The point to which it leased a path.
        level: The index of the kind of lease in `Run.kinds`, where 0 is the shortest.
        distance_class: Its class, which is ceil(log(the length of the path)).
    """

    step: int
    t: Number
    at: int
    to: int
    level: int
    distance_class: int


class Run:
    """The leases of a run, and the quantities that the analysis defines on them.

    Attributes:
        kinds: The kinds of lease that the algorithm uses, from the shortest to the longest.
        rounding_loss: The factor that a bound loses by the rounding of costs.
        leased: The requests that got a lease, in order.
        credits: The total credit. A request of class j has credit C_1 2^j, where C_1 is the cost of
            the shortest kind.
        tree: A dominating HST on the terminals.
    """

    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.dist = evidence, evidence.setting.metric.dist
        self.kinds = usable_kinds(evidence.setting)
        # Rounding a cost down to a power of two at most halves it.
        self.rounding_loss = 2 if evidence.setting.model == "standard" else 1
        self.leased = []
        for step, fact in evidence.notes("lease").items():
            t, at = evidence.requests[step - 1]
            distance_class = ceil_log(self.dist(at, fact["to"]))
            self.leased.append(Leased(step, t, at, fact["to"], fact["level"], distance_class))
        self.credits = self.kinds[0].cost * sum(Number(2) ** q.distance_class for q in self.leased)
        leases = [Lease(kind.duration, kind.cost) for kind in self.kinds]
        self.tree = DominatingTree(evidence.setting, evidence.requests, leases)

    def same_period(self, level: int, a: Leased, b: Leased) -> bool:
        """Whether two requests lie in the same period of the kind with this level."""
        return self.kinds[level].start(a.t) == self.kinds[level].start(b.t)

    def tree_for(self, q: Leased) -> set[int]:
        """Return the root and the points with a lease of q's kind or longer when q arrives."""
        live = (p for p in self.leased if p.step < q.step and self.same_period(p.level, p, q))
        return {self.evidence.setting.root, *(p.at for p in live if p.level >= q.level)}

    def neighbours(self, q: Leased) -> set[int]:
        """Return the steps of q's neighbours.

        If q has class j, these are the earlier requests of class j that lie within 2^j / 4 of it,
        and in the same period of q's kind.
        """
        earlier = (
            p for p in self.leased if p.step < q.step and p.distance_class == q.distance_class
        )
        near = (p for p in earlier if 4 * self.dist(p.at, q.at) <= Number(2) ** q.distance_class)
        return {p.step for p in near if self.same_period(q.level, p, q)}

    def edge_level(self, q: Leased) -> int:
        """Return the level of the HST edge to which the proof maps q: its class minus 3.

        The class is measured in the tree's unit. A negative level stands for the edge of q's leaf.
        """
        return q.distance_class - ceil_log(self.tree.unit) - 3

    def mapped(self) -> Iterator[tuple[Edge, list[Leased]]]:
        """Return each HST edge to which the proof maps requests, with those requests."""
        groups = defaultdict(list)
        for q in self.leased:
            groups[self.tree.above[q.at][max(0, self.edge_level(q))]].append(q)
        return iter(groups.items())


# Cached, so that all claims about one run share the same `Run`.
run_of = lru_cache(maxsize=1)(Run)
