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

    Exploring a node opens a facility there, and spends a budget equal to the opening cost on the
    most urgent requests below it. Each is connected, and its distance is invested in the counter of
    the child above it. A child whose counter reaches its opening cost is explored in turn. With
    delay, an exploration starts when the delay of some requests pays for serving them.

    On a hierarchically separated tree (HST) of depth h it pays at most 6 (h + 1)^2 OPT for
    deadlines. Any other metric is first embedded in a random HST. An exploration takes O(p^2 h)
    time with p pending deadlines; delay adds a few rounds of Newton's method to each step.

    References:
        Azar and Touitou 2019, Algorithm 1, Theorems II.3 and II.4 (deadlines) and Theorem III.1
        (delay, reconstructed).

    Examples:
        At the first deadline it opens a facility at the root, and connects both requests to it.

        >>> import arena
        >>> setting = {"metric": {"kind": "tree", "root": 0, "edges": [[0, 1, 1]]}, "opening": 4}
        >>> requests = [{"t": 0, "at": 1, "deadline": 2}, {"t": 1, "at": 1, "deadline": 5}]
        >>> data = {"problem": "facility", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "explore")
        >>> print(result.alg, result.opt)
        6 4
    """

    designed_for = {"metric": "hst", "opening": "same"}

    def start(self, view: facility.View) -> None:
        self.embedded = None if is_hst(view.setting.metric) else Embedded(type(self))
        if self.embedded:
            self.embedded.start(view)
            return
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
        # No request connects across an edge that costs more than a facility below it, so such
        # edges are cut. `path` holds the nodes from the root of a node's component down to it.
        self.path: dict[int, tuple[int, ...]] = {}
        for node in tree.preorder:
            cut = node == tree.root or tree.weight[node] > self.price[node]
            self.path[node] = (node,) if cut else (*self.path[tree.parent[node]], node)
        self.counter: dict[int, Number] = defaultdict(Number)

    def on_event(self, view: facility.View) -> None:
        if self.embedded:
            self.embedded.on_event(view)
            return
        while view.pending:
            roots = {self.path[request.at][0] for request in view.pending}
            time, root = min((self.critical(view, root), root) for root in sorted(roots))
            if view.now < time:
                view.wake_at(time)
                return
            view.trace("service", root=root)
            self.explore(view, root)

    def explore(self, view: facility.View, node: int) -> None:
        """Open a facility at `node`, and spend its opening cost on the requests below it."""
        view.open(node)
        for local in view.pending:
            if local.at == node:
                view.connect(local, node)
        budget = self.price[node]
        free = not budget  # A free facility has no budget, but must still take one step.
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
        """Return the pending requests in the subtree of `node`."""
        return [request for request in view.pending if node in self.path[request.at]]

    def by_child(self, node: int, requests: list[Pending]) -> dict[int, list[Pending]]:
        """Group the requests strictly below `node` by the child whose subtree holds them."""
        groups, place = defaultdict(list), len(self.path[node])
        for request in requests:
            if request.at != node:
                groups[self.path[request.at][place]].append(request)
        return groups

    def next_event(self, view: facility.View, node: int) -> tuple[Number, Pending | None, int]:
        """Return the next thing to invest in below `node`, as a time, a request and a child.

        This is the first request that is due or whose delay reaches its distance to `node`, with
        the child above it. If a child's subtree becomes critical earlier, it is that child, and the
        request is None.
        """
        # A time, two tie-breakers (requests go before children), the request and the child.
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
        """Return when the requests below `top` first have enough delay to pay for opening there."""

        def surplus(node: int, requests: list[Pending], delay: dict[int, Gain]) -> Gain:
            """Return the largest delay minus service cost, given a facility at `node`."""
            total = Gain(-self.price[node])
            for request in requests:
                if request.at == node:
                    total = total.plus(delay[request.id])
            for child, group in self.by_child(node, requests).items():
                # Either connect the child's requests to `node`, or open at the child too.
                connected = NOTHING
                for q in group:
                    connection = Gain(-view.dist(q.at, node))
                    connected = connected.plus(max(NOTHING, delay[q.id].plus(connection)))
                total = total.plus(max(connected, surplus(child, group, delay)))
            return total

        requests = self.below(view, top)
        if not self.price[top]:
            # The empty set already pays for a free facility, so wait until a request needs it.
            local = [q for q in requests if q.at == top]
            times = [view.now if q.deadline is None else q.deadline for q in local]
            if len(local) < len(requests):
                times.append(self.next_event(view, top)[0])
            return min(times)
        return first_saturation(lambda delay: surplus(top, requests, delay), requests, view.now)
