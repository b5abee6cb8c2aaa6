"""Balancing delay against distance, edge by edge (Azar et al. 2017, section 1.1)."""

from collections import defaultdict

from arena.base.numbers import ZERO, Number
from arena.model.metrics.embedding import as_tree, embed
from arena.model.pending import Pending
from arena.problems import service

SATURATED = -1  # Stands in for an edge when all edges on a request's path are saturated.


class BallGrowing(service.Algorithm):
    """Add delay to counters on the path to the nearest server, and move when all are saturated.

    Each request adds its delay to the first unsaturated edge on its path. An edge is saturated when
    its counter reaches its length, and is reset when a server traverses it. A request that is due
    saturates its whole path.

    It never serves a request early, so its ratio is unbounded even on a star. It needs no
    clairvoyance. A metric other than a tree, a line or a uniform metric is first embedded in a
    random hierarchically separated tree. An event takes O(p h) time, with p pending requests on a
    tree of depth h.

    References:
        Azar, Ganesh, Ge and Panigrahi 2017, section 1.1.

    Examples:
        It leaves leaf 3 until that is due, and so crosses the long edge a third time.

        >>> import arena
        >>> star = {"kind": "tree", "root": 0, "edges": [[0, 1, 4], [0, 2, 1], [0, 3, 1]]}
        >>> setting = {"metric": star, "servers": [1]}
        >>> requests = [{"t": 0, "at": 2, "deadline": 1}, {"t": 0, "at": 3, "deadline": 5}]
        >>> requests.append({"t": 2, "at": 1, "deadline": 2})
        >>> data = {"problem": "service", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "ball-growing")
        >>> print(result.alg, result.opt)
        15 12
    """

    designed_for = {"metric": ("star", "hst", "tree"), "k": 1}

    def start(self, view: service.View) -> None:
        metric = view.setting.metric
        self.tree = as_tree(metric) or embed(metric, view.coin).tree
        self.counter: dict[int, Number] = defaultdict(Number)  # By the edge's lower node.
        # Each pending request, the edge that it is filling, and its delay at the last event.
        self.filling: list[tuple[Pending, int, Number]] = []

    def on_event(self, view: service.View) -> None:
        for request, edge, before in self.filling:
            self.counter[edge] += view.gathered(request) - before
        while True:
            groups = self.by_first_unsaturated(view)
            if critical := groups.pop(SATURATED, None):
                for request in filter(view.is_pending, critical):
                    server, edges = self.path_to_server(view, request)
                    view.move(server, request.at)
                    self.counter |= dict.fromkeys(edges, ZERO)
            elif due := next(filter(view.is_due, view.pending), None):
                _, edges = self.path_to_server(view, due)
                self.counter |= {edge: self.tree.weight[edge] for edge in edges}
            else:
                break
        self.filling = [(q, edge, view.gathered(q)) for edge in groups for q in groups[edge]]
        for edge, group in groups.items():
            room = self.tree.weight[edge] - self.counter[edge]
            view.wake_when(group, sum(map(view.gathered, group), ZERO) + room)

    def path_to_server(self, view: service.View, request: Pending) -> tuple[int, list[int]]:
        """Return the position of the nearest server, and the edges from the request to it."""
        server, *others = view.servers
        if others:
            server = min(view.servers, key=lambda at: self.tree.dist(at, request.at))
        return server, self.tree.edges_between(request.at, server)

    def by_first_unsaturated(self, view: service.View) -> dict[int, list[Pending]]:
        """Group the pending requests by the first unsaturated edge on their path."""
        groups, weight = defaultdict(list), self.tree.weight
        for request in view.pending:
            _, edges = self.path_to_server(view, request)
            unsaturated = (e for e in edges if self.counter.get(e, ZERO) < weight[e])
            groups[next(unsaturated, SATURATED)].append(request)
        return groups
