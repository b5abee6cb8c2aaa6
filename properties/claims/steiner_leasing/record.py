"""A run of either `accumulate`, in the kinds, costs and periods that it works with."""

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
    """A request that got a lease. `its_class` is the logarithm of the lease's length."""

    step: int
    t: Number
    at: int
    to: int
    level: int
    its_class: int


class Run:
    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.dist = evidence, evidence.setting.metric.dist
        self.kinds = usable_kinds(evidence.setting)
        # Rounding a cost down to a power of two at most halves it.
        self.slack = 2 if evidence.setting.model == "standard" else 1
        self.leased = []
        for step, fact in evidence.notes("lease").items():
            t, at = evidence.requests[step - 1]
            its_class = ceil_log(self.dist(at, fact["to"]))
            self.leased.append(Leased(step, t, at, fact["to"], fact["level"], its_class))
        self.credits = self.kinds[0].cost * sum(Number(2) ** q.its_class for q in self.leased)
        leases = [Lease(kind.duration, kind.cost) for kind in self.kinds]
        self.tree = DominatingTree(evidence.setting, evidence.requests, leases)

    def together(self, level: int, a: Leased, b: Leased) -> bool:
        return self.kinds[level].start(a.t) == self.kinds[level].start(b.t)

    def tree_for(self, q: Leased) -> set[int]:
        """The root, and the points that hold a lease of q's kind or a longer one when q comes."""
        live = (p for p in self.leased if p.step < q.step and self.together(p.level, p, q))
        return {self.evidence.setting.root, *(p.at for p in live if p.level >= q.level)}

    def neighbours(self, q: Leased) -> set[int]:
        earlier = (p for p in self.leased if p.step < q.step and p.its_class == q.its_class)
        near = (p for p in earlier if 4 * self.dist(p.at, q.at) <= Number(2) ** q.its_class)
        return {p.step for p in near if self.together(q.level, p, q)}

    def edge_level(self, q: Leased) -> int:
        """Of the edge that the proof maps the request to, or below 0 for a leaf's edge."""
        return q.its_class - ceil_log(self.tree.unit) - 3

    def mapped(self) -> Iterator[tuple[Edge, list[Leased]]]:
        groups = defaultdict(list)
        for q in self.leased:
            groups[self.tree.above[q.at][max(0, self.edge_level(q))]].append(q)
        return iter(groups.items())


run_of = lru_cache(maxsize=1)(Run)
