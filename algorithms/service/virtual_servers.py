"""How the preemptive service algorithm moves its servers (Azar et al. 2017, section 4.1)."""

from collections.abc import Iterable

from algorithms.k_server.double_cover import Spot, cover, seen_from
from arena.base.numbers import ZERO, Number
from arena.model.metrics import Tree
from arena.problems import service


class VirtualServers:
    """The servers as the paper moves them, which may stop inside an edge, and the real ones.

    A real server cannot stop inside an edge. It stays behind, and catches up when its virtual
    server reaches a request or ends a serving phase on a node.

    In the methods that move servers, `visited` holds a set for each server, to which they add the
    nodes that the server passes.
    """

    def __init__(self, tree: Tree, starts: Iterable[int]) -> None:
        self.tree = tree
        self.real = list(starts)
        self.virtual = [Spot(start, start, ZERO) for start in self.real]

    def active_cover(self, view: service.View, to: int, visited: list[set[int]]) -> Number:
        """Move all active servers towards node `to` at equal speed, until one reaches it.

        A server is active while no other server is on its path to the node. Each one serves the
        requests that it passes. Return the total distance moved.
        """
        dist, moved = self.tree.dist, ZERO
        starts = [seen_from(to, spot, dist) for spot in self.virtual]
        ends, _ = cover(self.virtual, to, dist)
        # In both lists, `along` is the distance from `to`.
        for server, (start, end) in enumerate(zip(starts, ends, strict=True)):
            moved += start.along - end.along
            self.virtual[server] = end
            for node in self.tree.path(start.end, to):
                if end.along <= dist(node, to) <= start.along:
                    visited[server].add(node)
                    self._serve_at(view, server, node)
                    if dist(node, to) == end.along:
                        self.virtual[server] = Spot(node, node, ZERO)
            if self.virtual[server].along:
                view.trace("halt inside an edge", server=server)
        return moved

    def walk(
        self, view: service.View, start: int, tour: list[int], visited: list[set[int]]
    ) -> None:
        """Send the server at node `start` along a tour that returns there, serving on the way."""
        server = self.virtual.index(Spot(start, start, ZERO))
        for node in tour:
            visited[server].add(node)
            self._serve_at(view, server, node)

    def serve_in_place(self, view: service.View) -> None:
        """Serve the requests that are at distance 0 from a virtual server."""
        for server, spot in enumerate(self.virtual):
            if not spot.along:
                self._serve_at(view, server, spot.start)

    def catch_up(self, view: service.View) -> None:
        """Move each real server to its virtual server, unless that is inside an edge."""
        for server, spot in enumerate(self.virtual):
            if not spot.along:
                self._move_real(view, server, spot.start)

    def _serve_at(self, view: service.View, server: int, node: int) -> None:
        """Serve every pending request at distance 0 from `node`."""
        for request in view.pending:
            if view.is_pending(request) and not self.tree.dist(node, request.at):
                self._move_real(view, server, request.at)

    def _move_real(self, view: service.View, server: int, point: int) -> None:
        if self.real[server] != point:
            view.move(self.real[server], point)
            self.real[server] = point
