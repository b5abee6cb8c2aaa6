"""Facility location by exploration (Azar and Touitou 2019, Algorithm 1).

With deadlines this is the printed algorithm. The rule for delay is a reconstruction from the
paper's outline, and so is the handling of opening costs by node (Remark II.20).
"""

from collections import defaultdict
from typing import cast

from algorithms.facility.embedded import Embedded
from algorithms.saturation import NOTHING, Gain, first_saturation
from arena import Unsupported
from arena.base.numbers import ZERO, Number
from arena.model.metrics import Tree
from arena.model.metrics.embedding import is_hst
from arena.model.pending import Pending
from arena.problems import facility


class Explore(facility.Algorithm):
    """When a request is due, explore the tree from its root, and invest in counters on the way.

    On an HST of depth h it pays at most 6 (h + 1)^2 OPT for deadlines. Any other metric is first
    embedded in a random HST. An exploration takes O(p^2 h) with p pending deadlines; delay adds a
    few rounds of Newton's method to each step.
    """

    designed_for = {"metric": "hst", "opening": "same"}

    def start(self, view: facility.View) -> None:
        self.embedded = None if is_hst(view.setting.metric) else Embedded(type(self))
        if self.embedded:
            return self.embedded.start(view)
        tree = cast(Tree, view.setting.metric)
        self.price = cast(list[Number], list(map(view.setting.price, range(tree.n))))
        if None in self.price or any(self.price[v] < self.price[u] for u, v, _ in tree.edges):
            raise Unsupported(
                "explore needs an opening cost at every node, never falling towards the leaves"
            )
        for parent, child, weight in tree.edges:
            if self.price[parent] < weight <= self.price[child]:
                raise Unsupported(
                    f"explore cannot use the edge from {parent} to {child}: it costs more than a "
                    "facility above it, which the paper rules out, yet too little to be cut"
                )
        # Nobody connects across an edge that costs more than a facility below it. So it is cut.
        self.way: dict[int, tuple[int, ...]] = {}
        for node in tree.preorder:
            cut = node == tree.root or tree.weight[node] > self.price[node]
            self.way[node] = (node,) if cut else (*self.way[tree.parent[node]], node)
        self.counter: dict[int, Number] = defaultdict(Number)

    def on_event(self, view: facility.View) -> None:
        if self.embedded:
            return self.embedded.on_event(view)
        while view.pending:
            roots = {self.way[request.at][0] for request in view.pending}
            time, root = min((self.critical(view, root), root) for root in sorted(roots))
            if view.now < time:
                return view.wake_at(time)
            view.trace("service", root=root)
            self.explore(view, root)

    def explore(self, view: facility.View, node: int) -> None:
        view.open(node)
        for here in view.pending:
            if here.at == node:
                view.connect(here, node)
        budget = self.price[node]
        free = not budget  # A facility that costs nothing has no budget, and must still serve.
        while (budget > 0 or free) and self.below(view, node):
            free = False
            _, request, child = self.next_event(view, node)
            wanted = view.dist(request.at, node) if request else self.price[child]
            invested = min(wanted, budget, self.price[child] - self.counter[child])
            self.counter[child] += invested
            budget -= invested
            view.trace("invest", node=node, child=child, amount=invested)
            if self.counter[child] == self.price[child]:
                self.counter[child] = ZERO
                self.explore(view, child)
            if request and view.is_pending(request):
                view.connect(request, node)
        view.trace("explored", node=node, time=view.now, left=bool(self.below(view, node)))

    def below(self, view: facility.View, node: int) -> list[Pending]:
        return [request for request in view.pending if node in self.way[request.at]]

    def by_child(self, node: int, requests: list[Pending]) -> dict[int, list[Pending]]:
        groups, place = defaultdict(list), len(self.way[node])
        for request in requests:
            if request.at != node:
                groups[self.way[request.at][place]].append(request)
        return groups

    def next_event(self, view: facility.View, node: int) -> tuple[Number, Pending | None, int]:
        """The first request worth connecting, or else a child that is worth a facility sooner."""
        events: list[tuple[Number, int, int, Pending | None, int]] = []
        for child, requests in self.by_child(node, self.below(view, node)).items():
            for q in requests:
                due = q.deadline
                if due is None:
                    due = max(view.now, q.t + q.delay.wait_for(view.dist(q.at, node)))
                events.append((due, 0, q.id, q, child))
            if any(q.deadline is None for q in requests):
                events.append((self.critical(view, child), 1, child, None, child))
        time, _, _, request, child = min(events)
        return time, request, child

    def critical(self, view: facility.View, top: int) -> Number:
        """When the requests below `top` first have the delay to pay for opening there."""

        def surplus(node: int, requests: list[Pending], delay: dict[int, Gain]) -> Gain:
            total = Gain(-self.price[node])
            for request in requests:
                total = total.plus(delay[request.id]) if request.at == node else total
            for child, group in self.by_child(node, requests).items():
                connected = NOTHING
                for q in group:
                    way = Gain(-view.dist(q.at, node))
                    connected = connected.plus(max(NOTHING, delay[q.id].plus(way)))
                total = total.plus(max(connected, surplus(child, group, delay)))
            return total

        requests = self.below(view, top)
        if not self.price[top]:  # Serving nobody would pay already, so wait for somebody.
            here = [view.now if q.deadline is None else q.deadline for q in requests if q.at == top]
            further = [self.next_event(view, top)[0]] if len(here) < len(requests) else []
            return min(here + further)
        return first_saturation(lambda delay: surplus(top, requests, delay), requests, view.now)
