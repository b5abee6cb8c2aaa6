"""Multilevel aggregation by exploration (Azar and Touitou 2019, Algorithm 2).

The reduction from general trees to a forest of HSTs is a reconstruction.
"""

from algorithms.aggregation.exploration import Exploration
from arena.problems import aggregation


class Explore(aggregation.Algorithm):
    """When the delay of some requests pays for their subtree, explore from its root and transmit.

    Exploring an edge adds it to the transmission, and invests a budget equal to its weight in
    counters on the most urgent edges below it. An edge whose counter reaches its weight is explored
    in turn. A general tree is first split into hierarchically separated trees (HSTs).

    It is O(h^2)-competitive on a tree of depth h. With p pending requests, each investment finds
    the most urgent edge in a few rounds of O(p h) time.

    References:
        Azar and Touitou 2019, Algorithm 2 and Theorem IV.2.

    Examples:
        At the first deadline, one transmission serves both requests.

        >>> import arena
        >>> tree = {"kind": "tree", "root": 0, "edges": [[0, 1, 4], [1, 2, 1], [1, 3, 1]]}
        >>> setting = {"metric": tree}
        >>> requests = [{"t": 0, "at": 2, "deadline": 2}, {"t": 1, "at": 3, "deadline": 5}]
        >>> data = {"problem": "aggregation", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "explore")
        >>> print(result.alg, result.opt)
        6 6
    """

    def start(self, view: aggregation.View) -> None:
        tree = view.setting.metric
        # An edge is named by its lower node. Its virtual parent is the nearest edge above it that
        # is at least twice as heavy, so each virtual tree is an HST. Free edges are contracted.
        virtual: dict[int, tuple[int, ...]] = {tree.root: ()}
        for edge in tree.preorder[1:]:
            weight, above = tree.weight[edge], reversed(tree.path_to(edge)[1:-1])
            heavier = next((e for e in above if tree.weight[e] >= 2 * weight), tree.root)
            if weight:
                virtual[edge] = (*virtual[heavier], edge)
            else:
                virtual[edge] = virtual[tree.parent[edge]]
        rank = {child: index for index, (_, child, _) in enumerate(tree.edges)}
        self.exploration = Exploration(virtual, tree.weight, rank)

    def on_event(self, view: aggregation.View) -> None:
        exploration = self.exploration
        if free := [request.at for request in view.arrived if not exploration.path[request.at]]:
            view.transmit(free)
        while view.pending:
            time, root = exploration.first_critical(view.pending, view.now)
            if view.now < time:
                view.wake_at(time)
                return
            view.trace("service", root=root)
            edges, served = exploration.run(view, root)
            view.transmit([*edges, *(request.at for request in served)])
