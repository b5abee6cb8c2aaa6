"""The preemptive service algorithm (Azar, Ganesh, Ge and Panigrahi 2017, sections 2 and 4).

Figures 4 and 5 are here, and Figure 6 is in `forwarding`. The paper's definitions are in
`major_edges`, `counters` and `relevant_subtree`, and its moves of k servers in `virtual_servers`.
"""

from typing import cast

from algorithms.aggregation.exploration import by_edge
from algorithms.service.counters import Counters
from algorithms.service.embedded import Embedded
from algorithms.service.forwarding import TimeForwarding
from algorithms.service.major_edges import MajorPaths, major_paths
from algorithms.service.relevant_subtree import RelevantSubtree
from algorithms.service.virtual_servers import VirtualServers
from arena.base.fields import Field
from arena.base.numbers import ZERO, Number, power_below
from arena.model.clairvoyance import require_clairvoyance
from arena.model.metrics import Tree
from arena.model.metrics.embedding import is_hst
from arena.problems import service


class Preemptive(service.Algorithm):
    """When delay saturates a major edge, serve the urgent requests behind it and others early.

    Each edge has a counter, and is saturated when the counter reaches its length. A request adds
    its delay to the nearest unsaturated edge on its path to the server. The longest edge on that
    path is its major edge. When a major edge is saturated, the server serves the critical requests,
    which saturated edges connect to it. It also simulates the future to find the requests that
    would become critical next, and serves those preemptively.

    On a hierarchically separated tree (HST) of depth h it is O(h^3)-competitive with one server,
    and O(k h^4)-competitive with k servers. Any other metric is first embedded in a random HST. It
    needs a clairvoyant setting. With p pending requests, an event takes O(k p h) time and a serving
    phase O(p^2 h^2).

    Args:
        literal: Follow Figure 6 exactly as printed, which has an unbounded ratio. By default a
            repaired version runs.

    References:
        Azar, Ganesh, Ge and Panigrahi 2017, section 2 (Figures 4 to 6, Theorem 2) and section 4
        (Theorem 4).

    Examples:
        When leaf 2 is due, the server also visits leaf 3, and so crosses the long edge only twice.

        >>> import arena
        >>> star = {"kind": "tree", "root": 0, "edges": [[0, 1, 4], [0, 2, 1], [0, 3, 1]]}
        >>> setting = {"metric": star, "servers": [1]}
        >>> requests = [{"t": 0, "at": 2, "deadline": 1}, {"t": 0, "at": 3, "deadline": 5}]
        >>> requests.append({"t": 2, "at": 1, "deadline": 2})
        >>> data = {"problem": "service", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "preemptive")
        >>> print(result.alg, result.opt)
        12 12
    """

    designed_for = {"metric": "hst"}

    def __init__(self, literal: bool = False) -> None:
        self.literal = Field(literal, "literal").flag()

    def start(self, view: service.View) -> None:
        require_clairvoyance(view.setting, "preemptive")
        self.embedded = None
        if not is_hst(view.setting.metric):
            params = {"literal": True} if self.literal else {}
            self.embedded = Embedded.around(type(self), **params)
            self.embedded.start(view)
            return
        # Lemma 6 needs lengths that are powers of two, so decisions use lengths rounded down.
        self.tree = cast(Tree, view.setting.metric).map_numbers(power_below)
        self.servers = VirtualServers(self.tree, view.setting.servers)
        # Section 4.1: each server has its own counters, as if it were the only server.
        self.counters = [Counters() for _ in view.setting.servers]

    def on_event(self, view: service.View) -> None:
        if self.embedded:
            self.embedded.on_event(view)
            return
        self.servers.serve_in_place(view)
        # A move changes the major edges, and a new one may be saturated already.
        while view.pending:
            points = [request.at for request in view.pending]
            paths = [major_paths(self.tree, spot, points) for spot in self.servers.virtual]
            end, server, major = self.waiting_phase(view, paths)
            if view.now < end:
                view.wake_at(end)
                return
            subtree = RelevantSubtree(view, paths[server], major, self.counters[server])
            self.serving_phase(view, paths, subtree)

    def waiting_phase(self, view: service.View, paths: list[MajorPaths]) -> tuple[Number, int, int]:
        """Figure 4: return when a major edge is first saturated, for which server, and the edge."""
        candidates = []
        for server, own in enumerate(paths):
            for major, requests in by_edge(own.path, view.pending, 0).items():
                # Steps 2 and 3, solved for the time at which the delay saturates this major edge.
                saturation = self.counters[server].saturation(own, major, requests, view.now)
                candidates.append((saturation, own.length[major], server, major))
        # Step 1. At a tie the shortest edge goes first, as no server is behind it (Lemma 16).
        saturation, _, server, major = min(candidates)
        return saturation.time, server, major

    def serving_phase(
        self, view: service.View, paths: list[MajorPaths], subtree: RelevantSubtree
    ) -> None:
        """Figure 5: serve the critical requests, and others preemptively, key edge by key edge."""
        forwarding = TimeForwarding(view, subtree, literal=self.literal)
        before = [self.counters[server].contributions(view, p) for server, p in enumerate(paths)]
        visited: list[set[int]] = [set() for _ in paths]
        moved = ZERO
        # Step 1.
        key_edges = subtree.key_edges()
        view.trace("phase", keys=subtree.total_length(key_edges))
        # Step 3.
        for key_edge in key_edges:
            # Step 4.
            to_traverse = forwarding.time_forwarding(key_edge, subtree.saturated)
            # Step 5. A server crosses the edges of step 2 and the key edge (section 4.1 says which
            # server), and then tours the part of S below it.
            moved += self.servers.active_cover(view, key_edge, visited)
            tour = subtree.depth_first_tour(key_edge, to_traverse)
            self.servers.walk(view, key_edge, tour, visited)
            moved += 2 * subtree.total_length(set(tour) - {key_edge})
        # Step 6. The server stays at the far end of the last key edge.
        self.servers.catch_up(view)
        # Every edge that a server has traversed is reset. An edge is named by its far end.
        for server, counters in enumerate(self.counters):
            counters.reset(view, visited[server], before[server])
        view.trace("end of phase", moved=moved)
