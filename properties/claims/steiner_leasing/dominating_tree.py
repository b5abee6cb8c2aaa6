"""Builds a dominating HST on the terminals of a leasing input (Schmidt 2021, Definition 4.1)."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from arena.base.numbers import ONE, ZERO, Number, power_below
from arena.problems.steiner_leasing import Lease, Request, Setting
from arena.problems.steiner_leasing.permits import cheapest_permits

# An edge is identified by its level and the first terminal below it.
Edge = tuple[int, int]


class DominatingTree:
    """An HST whose leaves are the terminals, and whose distances are at least the metric's.

    The tree has the least possible height, and each cluster of terminals is split greedily.
    Terminals at distance 0 share a leaf.

    Attributes:
        unit: A power of two that is at most the least positive distance between terminals. An edge
            of level j has length `unit` * 2^j.
        height: The number of levels of edges.
        above: For each terminal and level, the edge of that level above the terminal.
    """

    def __init__(self, setting: Setting, requests: Sequence[Request], leases: list[Lease]) -> None:
        self.root, self.requests, self.leases = setting.root, requests, leases
        terminals = list(dict.fromkeys([*(request.at for request in requests), setting.root]))
        dist = {a: {b: setting.metric.dist(a, b) for b in terminals} for a in terminals}
        lengths = {d for row in dist.values() for d in row.values()} - {ZERO}
        self.unit = power_below(min(lengths, default=ONE))
        self.height = 0
        while self._diameter(self.height) < max(lengths, default=ZERO):
            self.height += 1

        self.above: dict[int, dict[int, Edge]] = defaultdict(dict)
        clusters = [terminals]
        for level in reversed(range(self.height)):
            widest, split = self._diameter(level), []
            for cluster in clusters:
                parts: list[list[int]] = []
                for a in cluster:
                    fits = (p for p in parts if all(dist[a][b] <= widest for b in p))
                    part = next(fits, None)
                    if part is None:
                        part = []
                        parts.append(part)
                    part.append(a)
                    self.above[a][level] = level, part[0]
                split += parts
            clusters = split

    def _diameter(self, height: int) -> Number:
        """Return the greatest tree distance between two leaves of a subtree of this height."""
        return 2 * ((1 << height) - 1) * self.unit

    @cached_property
    def edge_optimum(self) -> dict[Edge, Number]:
        """What OPT on this tree pays for each edge that it needs, in the interval model.

        On a tree, each edge is a separate parking permit problem.
        """
        times, at_root = defaultdict(list), set(self.above[self.root].values())
        for request in self.requests:
            for edge in at_root.symmetric_difference(self.above[request.at].values()):
                times[edge].append(request.t)
        return {
            edge: self.unit * 2 ** edge[0] * cheapest_permits(needed, self.leases, "interval")[0]
            for edge, needed in times.items()
        }

    @property
    def optimum(self) -> Number:
        """The cost of OPT on this tree."""
        return sum(self.edge_optimum.values(), ZERO)
