"""Multilevel aggregation by exploration (Azar and Touitou 2019, Algorithm 2).

The step from HSTs to all trees, through a forest of HSTs, is a reconstruction.
"""

from algorithms.aggregation.exploration import Exploration
from arena.problems import aggregation


class Explore(aggregation.Algorithm):
    """When some requests have the delay to pay for their subtree, explore it and transmit.

    It is O(h^2)-competitive on a tree of depth h (Theorem IV.2). Each investment forwards time for
    the p pending requests, in a few rounds of O(p h).
    """

    def start(self, view: aggregation.View) -> None:
        tree = view.setting.metric
        # An edge is known by its lower node. Its virtual parent is the nearest edge above it that
        # is at least twice as heavy, so each virtual tree is an HST. Free edges are contracted.
        virtual: dict[int, tuple[int, ...]] = {tree.root: ()}
        for edge in tree.preorder[1:]:
            weight, above = tree.weight[edge], reversed(tree.path_to(edge)[1:-1])
            heavier = next((e for e in above if tree.weight[e] >= 2 * weight), tree.root)
            virtual[edge] = (*virtual[heavier], edge) if weight else virtual[tree.parent[edge]]
        rank = {child: index for index, (_, child, _) in enumerate(tree.edges)}
        self.exploration = Exploration(virtual, tree.weight, rank)

    def on_event(self, view: aggregation.View) -> None:
        exploration = self.exploration
        if free := [request.at for request in view.arrived if not exploration.way[request.at]]:
            view.transmit(free)
        while view.pending:
            time, root = exploration.first_critical(view.pending, view.now)
            if view.now < time:
                return view.wake_at(time)
            view.trace("service", root=root)
            edges, served = exploration.run(view, root)
            view.transmit([*edges, *(request.at for request in served)])
