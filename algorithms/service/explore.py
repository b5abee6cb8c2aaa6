"""Service by exploration, a reconstruction from the outline in Azar and Touitou 2019."""

from itertools import pairwise
from typing import cast

from algorithms.aggregation.exploration import Exploration
from algorithms.k_server.double_cover import Spot
from algorithms.service.embedded import Embedded
from algorithms.service.major_edges import major_paths
from arena import Unsupported
from arena.base.numbers import ZERO, Number, ceil_log
from arena.model.clairvoyance import require_clairvoyance
from arena.model.metrics import Tree
from arena.model.metrics.embedding import is_hst
from arena.problems import service


class Explore(service.Algorithm):
    """When the delay behind a major edge pays for a subtree, explore that subtree and tour it.

    A request's major edge is the longest edge on its path to the server. A service starts when some
    requests behind one major edge have as much delay as the subtree that connects them weighs. The
    exploration of multilevel aggregation then chooses the edges to tour, and the server stops at
    the far end of the major edge.

    The paper's algorithm is O(log^2 n)-competitive on any metric, which is first embedded in a
    random hierarchically separated tree (HST). It needs a clairvoyant setting with one server. Its
    running time is that of `explore` for aggregation.

    References:
        Azar and Touitou 2019, Theorem V.1. The code is reconstructed from the outline there.

    Examples:
        When leaf 2 is due, the exploration has enough budget to include leaf 3.

        >>> import arena
        >>> star = {"kind": "tree", "root": 0, "edges": [[0, 1, 4], [0, 2, 1], [0, 3, 1]]}
        >>> setting = {"metric": star, "servers": [1]}
        >>> requests = [{"t": 0, "at": 2, "deadline": 1}, {"t": 0, "at": 3, "deadline": 5}]
        >>> requests.append({"t": 2, "at": 1, "deadline": 2})
        >>> data = {"problem": "service", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "explore")
        >>> print(result.alg, result.opt)
        12 12
    """

    designed_for = {"metric": "hst", "k": 1}

    def start(self, view: service.View) -> None:
        require_clairvoyance(view.setting, "explore")
        if view.setting.k > 1:
            raise Unsupported(f"explore has one server, not {view.setting.k}")
        self.embedded = None if is_hst(view.setting.metric) else Embedded.around(type(self))
        if self.embedded:
            self.embedded.start(view)
            return
        self.tree = cast(Tree, view.setting.metric).map_numbers(rounded_up)
        self.rank = {child: index for index, (_, child, _) in enumerate(self.tree.edges)}
        # Its counters persist. Its paths, weights and ranks are set anew for each server position.
        self.exploration = Exploration({}, {}, {})

    def on_event(self, view: service.View) -> None:
        if self.embedded:
            self.embedded.on_event(view)
            return
        exploration = self.exploration
        self.visit(view, view.servers[0])
        while view.pending:
            (server,) = view.servers
            paths = major_paths(self.tree, Spot(server, server, ZERO), (q.at for q in view.pending))
            exploration.path, exploration.weight = paths
            # An edge is named by its end further from the server: above the server, the upper end.
            upwards = {up: self.rank[down] for up, down in pairwise(self.tree.path_to(server))}
            exploration.rank = self.rank | upwards
            time, major = exploration.first_critical(view.pending, view.now)
            if view.now < time:
                view.wake_at(time)
                return
            view.trace("service", root=major, weight=paths.length[major])
            edges, _ = exploration.run(view, major)
            near = self.tree.path(major, server)[1]
            explored = [edge for edge in self.tree.preorder if edge in edges[1:]]
            for node in (near, major, *explored, major):
                self.visit(view, node)
            view.trace("end of service")

    def visit(self, view: service.View, node: int) -> None:
        """Move to `node`, and then to each pending request at distance 0 from it."""
        for point in (node, *(q.at for q in view.pending if not view.dist(node, q.at))):
            if point not in view.servers:
                view.move(view.servers[0], point)


def rounded_up(weight: Number) -> Number:
    """Round a weight up to a power of two. A weight of 0 stays 0."""
    return Number(2) ** ceil_log(weight) if weight else ZERO
