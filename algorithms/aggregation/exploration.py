"""Exploring a forest of HSTs, with a counter on each edge (Azar and Touitou 2019, Algorithm 2)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from algorithms.saturation import NOTHING, Gain, first_saturation
from arena.base.numbers import ZERO, Number
from arena.model.pending import Pending
from arena.model.timed import TimedView

# For each point, the edges from a root edge down to it. An edge is named by its lower node.
Paths = Mapping[int, tuple[int, ...]]
# The weight of each edge.
Weights = Mapping[int, Number] | Sequence[Number]


def by_edge(path: Paths, requests: Iterable[Pending], depth: int) -> dict[int, list[Pending]]:
    """Group the requests by the edge at position `depth` of their path, if it is that long."""
    groups = defaultdict(list)
    for request in requests:
        if depth < len(edges := path[request.at]):
            groups[edges[depth]].append(request)
    return groups


def surplus(
    path: Paths, weight: Weights, edge: int, requests: list[Pending], delay: Mapping[int, Gain]
) -> Gain:
    """Return the largest gain of any subset of `requests`, which all lie below `edge`.

    A subset's gain is its delay minus the weight of the subtree that connects it to `edge`,
    including the edge itself.
    """
    total, depth = Gain(-weight[edge]), path[requests[0].at].index(edge) + 1
    for request in requests:
        if len(path[request.at]) == depth:
            total = total.plus(delay[request.id])
    for child, group in by_edge(path, requests, depth).items():
        total = total.plus(max(NOTHING, surplus(path, weight, child, group, delay)))
    return total


class Exploration:
    """The edge counters, and the procedure that chooses the edges of a service.

    An edge is saturated when the `surplus` of the requests below it reaches 0, or one of them is
    due.

    Attributes:
        path: For each point, the edges from a root edge down to it.
        weight: The weight of each edge.
        rank: Of edges that are saturated at the same time, the one of lowest rank goes first.
        counter: The amount invested in each edge since it was last explored.
    """

    def __init__(self, path: Paths, weight: Weights, rank: Mapping[int, int]) -> None:
        self.path, self.weight, self.rank = path, weight, rank
        self.counter: dict[int, Number] = defaultdict(Number)

    def _first_saturated(
        self, groups: Mapping[int, list[Pending]], now: Number
    ) -> tuple[Number, int]:
        """Return when the first of the edges in `groups` is saturated, and that edge."""

        def saturation_time(edge: int) -> Number:
            below = groups[edge]
            return first_saturation(
                partial(surplus, self.path, self.weight, edge, below), below, now
            )

        time, _, edge = min((saturation_time(edge), self.rank[edge], edge) for edge in groups)
        return time, edge

    def first_critical(self, requests: Sequence[Pending], now: Number) -> tuple[Number, int]:
        """Return when the first root edge is saturated, and that edge."""
        return self._first_saturated(by_edge(self.path, requests, 0), now)

    def run(self, view: TimedView, root: int) -> tuple[list[int], list[Pending]]:
        """Explore from the edge `root`. Return the explored edges and the requests they serve."""
        added: list[int] = []
        pending = view.pending

        def live_cut(top: int) -> dict[int, list[Pending]]:
            """Group the unserved requests below `top` by their highest unexplored edge."""
            cut = defaultdict(list)
            for request in pending:
                path = self.path[request.at]
                if top in path and path[-1] not in added:
                    cut[next(edge for edge in path if edge not in added)].append(request)
            return cut

        def explore(edge: int) -> None:
            """Add the edge, and invest its weight in the most urgent edges of its live cut."""
            added.append(edge)
            budget = self.weight[edge]
            while budget > 0 and (cut := live_cut(edge)):
                _, target = self._first_saturated(cut, view.now)
                invested = min(budget, self.weight[target] - self.counter[target])
                self.counter[target] += invested
                budget -= invested
                view.trace("invest", node=edge, child=target, amount=invested)
                if self.counter[target] == self.weight[target]:
                    self.counter[target] = ZERO
                    explore(target)
            view.trace("explored", node=edge, time=view.now, left=bool(live_cut(edge)))

        explore(root)
        return added, [request for request in pending if self.path[request.at][-1] in added]
