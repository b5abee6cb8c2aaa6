"""Service by exploration, a reconstruction from the outline in Azar and Touitou 2019."""

from itertools import pairwise
from typing import cast

from algorithms.aggregation.exploration import Exploration
from algorithms.k_server.double_cover import Spot
from algorithms.service.embedded import Embedded
from algorithms.service.outlook import outlook
from arena import Unsupported
from arena.base.numbers import ZERO, Number, ceil_log
from arena.model.clairvoyance import require_clairvoyance
from arena.model.metrics import Tree
from arena.model.metrics.embedding import is_hst
from arena.problems import service


class Explore(service.Algorithm):
    """When the requests behind a major edge can pay for their subtree, explore it and tour it.

    The paper's algorithm is O(log^2 n)-competitive on any metric, which is embedded in a random
    HST. It has one server, and takes the time of `explore` for aggregation.
    """

    designed_for = {"metric": "hst", "k": 1}

    def start(self, view: service.View) -> None:
        require_clairvoyance(view.setting, "explore")
        if view.setting.k > 1:
            raise Unsupported(f"explore has one server, not {view.setting.k}")
        self.embedded = None if is_hst(view.setting.metric) else Embedded.around(type(self))
        if self.embedded:
            return self.embedded.start(view)
        self.tree = cast(Tree, view.setting.metric).map_numbers(rounded_up)
        self.rank = {child: index for index, (_, child, _) in enumerate(self.tree.edges)}
        # The counters last. The rest changes with the server's place.
        self.exploration = Exploration({}, {}, {})

    def on_event(self, view: service.View) -> None:
        if self.embedded:
            return self.embedded.on_event(view)
        exploration = self.exploration
        self.visit(view, view.servers[0])
        while view.pending:
            (server,) = view.servers
            seen = outlook(self.tree, Spot(server, server, ZERO), (q.at for q in view.pending))
            exploration.way, exploration.weight = seen
            upwards = {up: self.rank[down] for up, down in pairwise(self.tree.path_to(server))}
            exploration.rank = self.rank | upwards
            time, major = exploration.first_critical(view.pending, view.now)
            if view.now < time:
                return view.wake_at(time)
            view.trace("service", root=major, weight=seen.length[major])
            edges, _ = exploration.run(view, major)
            near = self.tree.path(major, server)[1]
            for node in (near, major, *(e for e in self.tree.preorder if e in edges[1:]), major):
                self.visit(view, node)
            view.trace("end of service")

    def visit(self, view: service.View, node: int) -> None:
        """Stop at the node, and at each request at no distance from it."""
        for point in (node, *(q.at for q in view.pending if not view.dist(node, q.at))):
            if point not in view.servers:
                view.move(view.servers[0], point)


def rounded_up(weight: Number) -> Number:
    return Number(2) ** ceil_log(weight) if weight else ZERO
