"""Exploring a forest of HSTs, with a counter on each edge (Azar and Touitou 2019, Algorithm 2)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from algorithms.saturation import NOTHING, Gain, first_saturation
from arena.base.numbers import ZERO, Number
from arena.model.pending import Pending
from arena.model.timed import TimedView

# For each point, the edges from a root edge down to it. An edge is known by its lower node.
Ways = Mapping[int, tuple[int, ...]]
Weights = Mapping[int, Number] | Sequence[Number]


def by_edge(way: Ways, requests: Iterable[Pending], depth: int) -> dict[int, list[Pending]]:
    """The requests under each edge that has so many edges above it."""
    groups = defaultdict(list)
    for request in requests:
        if depth < len(edges := way[request.at]):
            groups[edges[depth]].append(request)
    return groups


def surplus(
    way: Ways, weight: Weights, edge: int, requests: list[Pending], delay: Mapping[int, Gain]
) -> Gain:
    """The most by which a set's delay exceeds the weight of its subtree under the edge."""
    total, depth = Gain(-weight[edge]), way[requests[0].at].index(edge) + 1
    for request in requests:
        total = total.plus(delay[request.id]) if len(way[request.at]) == depth else total
    for child, group in by_edge(way, requests, depth).items():
        total = total.plus(max(NOTHING, surplus(way, weight, child, group, delay)))
    return total


class Exploration:
    """`rank` breaks ties between edges."""

    def __init__(self, way: Ways, weight: Weights, rank: Mapping[int, int]) -> None:
        self.way, self.weight, self.rank = way, weight, rank
        self.counter: dict[int, Number] = defaultdict(Number)

    def _first(self, groups: Mapping[int, list[Pending]], now: Number) -> tuple[Number, int]:
        def saturated(edge: int) -> Number:
            below = groups[edge]
            return first_saturation(
                partial(surplus, self.way, self.weight, edge, below), below, now
            )

        time, _, edge = min((saturated(edge), self.rank[edge], edge) for edge in groups)
        return time, edge

    def first_critical(self, requests: Sequence[Pending], now: Number) -> tuple[Number, int]:
        """When a root edge is first saturated, and which."""
        return self._first(by_edge(self.way, requests, 0), now)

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
