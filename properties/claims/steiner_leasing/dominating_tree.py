"""A dominating HST on the terminals of a leasing input (Schmidt 2021, Definition 4.1)."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from arena.base.numbers import ONE, ZERO, Number, power_below
from arena.problems.steiner_leasing import Lease, Request, Setting
from arena.problems.steiner_leasing.permits import cheapest_permits

# An edge is its level, and the first terminal below it.
Edge = tuple[int, int]


class DominatingTree:
    """An edge of level j is `unit` * 2^j long, where no two terminals are closer than `unit`.

    It is as low as it can be, and splits greedily. Terminals at distance 0 share a leaf.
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

        self.above: dict[int, dict[int, Edge]] = defaultdict(dict)  # By terminal, then by level.
        clusters = [terminals]
        for level in reversed(range(self.height)):
            widest, split = self._diameter(level), []
            for cluster in clusters:
                parts: list[list[int]] = []
                for a in cluster:
                    fits = (p for p in parts if all(dist[a][b] <= widest for b in p))
                    if (part := next(fits, None)) is None:
                        parts.append(part := [])
                    part.append(a)
                    self.above[a][level] = level, part[0]
                split += parts
            clusters = split

    def _diameter(self, height: int) -> Number:
        return 2 * ((1 << height) - 1) * self.unit

    @cached_property
    def edge_optimum(self) -> dict[Edge, Number]:
        """What OPT on this tree pays for each edge that it needs, in the interval model."""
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
        return sum(self.edge_optimum.values(), ZERO)
