"""Balancing delay against distance, edge by edge (Azar et al. 2017, section 1.1)."""

from collections import defaultdict

from arena.base.numbers import ZERO, Number
from arena.model.metrics.embedding import as_tree, embed
from arena.model.pending import Pending
from arena.problems import service

FULL = -1  # In place of an edge, for a request whose whole path is full.


class BallGrowing(service.Algorithm):
    """Delay fills the edges towards the nearest server, which comes once a whole path is full.

    It never serves early, so its ratio is unbounded even on a star. It is not clairvoyant. A
    metric that is no tree, line or uniform one is embedded in a random HST. O(p h) an event.
    """

    designed_for = {"metric": ("star", "hst", "tree"), "k": 1}

    def start(self, view: service.View) -> None:
        metric = view.setting.metric
        self.tree = as_tree(metric) or embed(metric, view.coin).tree
        self.counter: dict[int, Number] = defaultdict(Number)  # By the edge's lower node.
        self.filling: list[tuple[Pending, int, Number]] = []  # A request, an edge, its delay then.

    def on_event(self, view: service.View) -> None:
        for request, edge, before in self.filling:
            self.counter[edge] += view.gathered(request) - before
        while True:
            groups = self.by_first_unsaturated(view)
            if critical := groups.pop(FULL, None):
                for request in filter(view.is_pending, critical):
                    server, edges = self.way(view, request)
                    view.move(server, request.at)
                    self.counter |= dict.fromkeys(edges, ZERO)
            elif due := next(filter(view.is_due, view.pending), None):
                self.counter |= {edge: self.tree.weight[edge] for edge in self.way(view, due)[1]}
            else:
                break
        self.filling = [(q, edge, view.gathered(q)) for edge in groups for q in groups[edge]]
        for edge, group in groups.items():
            room = self.tree.weight[edge] - self.counter[edge]
            view.wake_when(group, sum(map(view.gathered, group), ZERO) + room)

    def way(self, view: service.View, request: Pending) -> tuple[int, list[int]]:
        """The nearest server, and the edges from the request to it."""
        server, *others = view.servers
        if others:
            server = min(view.servers, key=lambda at: self.tree.dist(at, request.at))
        return server, self.tree.edges_between(request.at, server)

    def by_first_unsaturated(self, view: service.View) -> dict[int, list[Pending]]:
        groups, weight = defaultdict(list), self.tree.weight
        for request in view.pending:
            edges = (e for e in self.way(view, request)[1] if self.counter.get(e, ZERO) < weight[e])
            groups[next(edges, FULL)].append(request)
        return groups
