"""The preemptive service algorithm (Azar, Ganesh, Ge and Panigrahi 2017, sections 2 and 4)."""

from collections import defaultdict
from typing import cast

from algorithms.aggregation.exploration import by_edge
from algorithms.k_server.double_cover import Spot, cover, seen_from
from algorithms.service.embedded import Embedded
from algorithms.service.forwarding import RelevantSubtree, saturation
from algorithms.service.outlook import Outlook, outlook
from arena.base.fields import Field
from arena.base.numbers import ZERO, Number, power_below
from arena.model.clairvoyance import require_clairvoyance
from arena.model.metrics import Tree
from arena.model.metrics.embedding import is_hst
from arena.problems import service


class Preemptive(service.Algorithm):
    """When delay saturates a major edge, serve behind it, and early what is due there soon.

    On an HST of depth h it is O(h^3)-competitive with one server, and O(k h^4) with k. Any other
    metric is embedded in a random HST. With `literal` it follows Figure 6 as printed, whose ratio
    is unbounded. With p requests pending, an event takes O(k p h) and a phase O(p^2 h^2).
    """

    designed_for = {"metric": "hst"}

    def __init__(self, literal: bool = False) -> None:
        self.literal = Field(literal, "literal").flag()

    def start(self, view: service.View) -> None:
        require_clairvoyance(view.setting, "preemptive")
        self.embedded = None
        if not is_hst(view.setting.metric):
            self.embedded = Embedded.around(type(self), **{"literal": True} if self.literal else {})
            return self.embedded.start(view)
        self.tree = cast(Tree, view.setting.metric).map_numbers(power_below)
        # A server may halt inside an edge. The real one then stays behind.
        self.real = list(view.setting.servers)
        self.virtual = [Spot(start, start, ZERO) for start in self.real]
        # Delay fills the counters from each request towards the server. So they follow from the
        # delay so far, less what was on edges that the server has walked.
        self.spent: list[dict[int, Number]] = [{} for _ in self.real]

    def on_event(self, view: service.View) -> None:
        if self.embedded:
            return self.embedded.on_event(view)
        for server, spot in enumerate(self.virtual):
            if not spot.along:
                self.visit(view, server, spot.start)
        while pending := view.pending:
            outlooks = [outlook(self.tree, spot, (q.at for q in pending)) for spot in self.virtual]
            # At a tie the shortest major edge goes first: no server stands behind it (Lemma 16).
            (time, _), _, server, major = min(
                (saturation(seen, e, below, self.spent[s], view.now), seen.length[e], s, e)
                for s, seen in enumerate(outlooks)
                for e, below in by_edge(seen.way, pending, 0).items()
            )
            if view.now < time:
                return view.wake_at(time)
            self.serve(
                view, outlooks, RelevantSubtree(view, outlooks[server], major, self.spent[server])
            )

    def serve(self, view: service.View, outlooks: list[Outlook], subtree: RelevantSubtree) -> None:
        """One serving phase: Figure 5, with the active cover of section 4.1."""
        counters = [weights(view, *each) for each in zip(outlooks, self.spent, strict=True)]
        keys = subtree.cut(subtree.major, subtree.saturated)
        view.trace("phase", keys=subtree.total(keys))
        visited: list[set[int]] = [set() for _ in self.real]
        moved = ZERO
        for key in keys:
            walked = subtree.forward(key, subtree.saturated, literal=self.literal)
            moved += self.move_active_servers(view, key, visited)
            server = self.virtual.index(Spot(key, key, ZERO))
            for node in (tour := subtree.tour(key, walked)):
                visited[server].add(node)
                self.visit(view, server, node)
            moved += 2 * subtree.total(list(set(tour) - {key}))
        for server, spot in enumerate(self.virtual):
            if not spot.along:
                self.follow(view, server, spot.start)
            spent = self.spent[server]
            for edge in visited[server]:
                for id, weight in counters[server][edge].items():
                    spent[id] = spent.get(id, ZERO) + weight
            self.spent[server] = {q.id: spent[q.id] for q in view.pending if q.id in spent}
        view.trace("end of phase", moved=moved)

    def move_active_servers(self, view: service.View, to: int, visited: list[set[int]]) -> Number:
        """Until one reaches the node. Each serves what it passes. Return the distance moved."""
        dist, moved = self.tree.dist, ZERO
        starts = [seen_from(to, spot, dist) for spot in self.virtual]
        for server, end in enumerate(cover(self.virtual, to, dist)[0]):
            start = starts[server]
            moved += start.along - end.along
            self.virtual[server] = end
            for node in self.tree.path(start.end, to):
                if end.along <= dist(node, to) <= start.along:
                    visited[server].add(node)
                    self.visit(view, server, node)
                    if dist(node, to) == end.along:
                        self.virtual[server] = Spot(node, node, ZERO)
            if self.virtual[server].along:
                view.trace("halt inside an edge", server=server)
        return moved

    def visit(self, view: service.View, server: int, node: int) -> None:
        """Serve all that waits at the node, or at no distance from it."""
        for request in view.pending:
            if view.is_pending(request) and not self.tree.dist(node, request.at):
                self.follow(view, server, request.at)

    def follow(self, view: service.View, server: int, point: int) -> None:
        if self.real[server] != point:
            view.move(self.real[server], point)
            self.real[server] = point


def weights(
    view: service.View, seen: Outlook, spent: dict[int, Number]
) -> dict[int, dict[int, Number]]:
    """For each edge, how much of its counter comes from each request."""
    held: dict[int, dict[int, Number]] = defaultdict(dict)
    room = dict(seen.length)
    for request in view.pending:
        left = view.gathered(request) - spent.get(request.id, ZERO)
        for edge in reversed(seen.way[request.at]):
            if weight := min(left, room[edge]):
                held[edge][request.id] = weight
                room[edge], left = room[edge] - weight, left - weight
    return held
