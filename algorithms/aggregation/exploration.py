"""Exploring a forest of HSTs, with a counter on each edge (Azar and Touitou 2019, Algorithm 2)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from algorithms.saturation import NOTHING, Gain, first_saturation
from arena.numbers import ZERO, Number
from arena.timed import Pending, TimedView


class Exploration:
    """`way[point]` lists the edges from a root edge down to the point. `rank` breaks ties."""

    def __init__(
        self, way: Mapping[int, tuple[int, ...]], weight: Sequence[Number], rank: Mapping[int, int]
    ) -> None:
        self.way, self.weight, self.rank = way, weight, rank
        self.counter: dict[int, Number] = defaultdict(Number)

    def _by_edge(self, requests: Sequence[Pending], depth: int) -> dict[int, list[Pending]]:
        groups = defaultdict(list)
        for request in requests:
            if depth < len(way := self.way[request.at]):
                groups[way[depth]].append(request)
        return groups

    def _surplus(self, edge: int, requests: list[Pending], delay: dict[int, Gain]) -> Gain:
        """The most by which a set's delay exceeds the weight of its subtree under the edge."""
        total, depth = Gain(-self.weight[edge]), len(self.way[edge])
        for request in requests:
            total = total.plus(delay[request.id]) if len(self.way[request.at]) == depth else total
        for child, group in self._by_edge(requests, depth).items():
            total = total.plus(max(NOTHING, self._surplus(child, group, delay)))
        return total

    def _first(self, groups: Mapping[int, list[Pending]], now: Number) -> tuple[Number, int]:
        def saturated(edge: int) -> Number:
            below = groups[edge]
            return first_saturation(lambda delay: self._surplus(edge, below, delay), below, now)

        time, _, edge = min((saturated(edge), self.rank[edge], edge) for edge in groups)
        return time, edge

    def first_critical(self, requests: Sequence[Pending], now: Number) -> tuple[Number, int]:
        """When a root edge is first saturated, and which."""
        return self._first(self._by_edge(requests, 0), now)

    def run(self, view: TimedView, root: int) -> tuple[list[int], list[Pending]]:
        """The edges to transmit, and the requests that they serve."""
        added: list[int] = []
        pending = view.pending

        def live_cut(top: int) -> dict[int, list[Pending]]:
            cut = defaultdict(list)
            for request in pending:
                way = self.way[request.at]
                if top in way and way[-1] not in added:
                    cut[next(edge for edge in way if edge not in added)].append(request)
            return cut

        def explore(edge: int) -> None:
            added.append(edge)
            budget = self.weight[edge]
            while budget > 0 and (cut := live_cut(edge)):
                _, target = self._first(cut, view.now)
                invested = min(budget, self.weight[target] - self.counter[target])
                self.counter[target] += invested
                budget -= invested
                view.trace("invest", node=edge, child=target, amount=invested)
                if self.counter[target] == self.weight[target]:
                    self.counter[target] = ZERO
                    explore(target)
            view.trace("explored", node=edge, time=view.now, left=bool(live_cut(edge)))

        explore(root)
        return added, [request for request in pending if self.way[request.at][-1] in added]
