"""From non-metric facility location to node-weighted Steiner trees (Schmidt 2021, Corollary 2.1).

The thesis runs DET inside the reduction of Naor, Panigrahi and Singh. DET must know its graph in
advance, so this reduction is a different one, whose graph does not depend on the terminals.
"""

from itertools import takewhile
from typing import Any

from algorithms.node_steiner.paths import buy_path, cheapest_path, cheapest_paths
from arena.base.numbers import ZERO, Number, floor_log
from arena.base.states import Shared
from arena.engine.factory import load_algorithm
from arena.model.events import Signal
from arena.problems import node_steiner, nonmetric_facility


class Detours(Shared):
    """The facility location instance that says which heavy nodes are worth a detour.

    Each node is a facility whose opening cost is its weight. One more facility, `none`, is free,
    and stands for making no detour. There is a client (u, r) for each node u and each radius r, a
    power of two. It has an edge of cost r to `none`, and free edges to the nodes that are nearer to
    u than r and weigh at least r.
    """

    def __init__(self, setting: node_steiner.Setting) -> None:
        weights, n = setting.weights, setting.n
        # A greedy path of cost G gets the largest radius r <= G / 3. The path has a node of weight
        # w with w <= G <= n w, so only the radii with w / 6 < r <= n w / 3 can occur.
        levels: set[int] = set()
        for w in weights:
            if w:
                levels.update(range(floor_log(w / 6) + 1, floor_log(n * w / 3) + 1))
        self.radii = [Number(2) ** level for level in sorted(levels)]
        self.none = n
        heaviest, edges = max(weights), []
        for node in range(n):
            near = list(
                takewhile(lambda path: path.between < heaviest, cheapest_paths(setting, node))
            )
            for client, radius in enumerate(self.radii, node * len(self.radii)):
                for path in near:
                    if path.between < radius <= weights[path.node]:
                        edges.append((client, path.node, ZERO))
                edges.append((client, self.none, radius))
        self.graph = nonmetric_facility.Setting((*weights, ZERO), n * len(self.radii), tuple(edges))

    def client(self, node: int, radius: Number) -> int:
        """Return the number of the client (node, radius)."""
        return node * len(self.radii) + self.radii.index(radius)


class FacilityReduction(node_steiner.Algorithm):
    """Connect greedily, and let DET say when a heavy node near the terminal is worth buying too.

    DET is the algorithm `det` for non-metric facility location. Each greedy path becomes a client
    of DET, whose facilities are the nodes. If DET serves the client from a node, a cheapest path to
    that node is bought as well.

    It pays at most the terminals' weights plus 8 times DET's cost, and the optimum of DET's
    instance is at most (2 + log k) OPT for k terminals. That makes it O(log k log^2 n)-competitive.
    The start takes a shortest-path search from each node, and a request takes two more and a step
    of DET.

    Args:
        q: The parameter `q` of DET.

    References:
        Schmidt 2021, Corollary 2.1, which the thesis proves by a different reduction.

    Examples:
        It joins the two terminals through the cheaper of two nodes.

        >>> import arena
        >>> setting = {"weights": [0, 0, 2, 3], "edges": [[0, 2], [2, 1], [0, 3], [3, 1]]}
        >>> requests = [{"at": 0}, {"at": 1}]
        >>> data = {"problem": "node-steiner", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "facility-reduction")
        >>> print(result.alg, result.opt)
        2 2
    """

    def __init__(self, q: Any = 27) -> None:
        self.det = load_algorithm("nonmetric-facility", "det", {"q": q})

    def start(self, view: node_steiner.View) -> None:
        self.detours = Detours(view.setting)
        self.game = self.det.game(self.detours.graph, view.coin)
        self.play(Signal.START)
        view.trace("graph", graph=self.detours.graph, radii=self.detours.radii)

    def on_event(self, view: node_steiner.View) -> None:
        terminal, tree = view.request.at, view.tree
        if terminal in tree:
            return
        view.buy(terminal)
        if not tree:
            return
        greedy = cheapest_path(view.setting, terminal, tree)
        buy_path(view, greedy)
        if not greedy.between:
            return
        radius = Number(2) ** floor_log(greedy.between / 3)
        client = self.detours.client(terminal, radius)
        self.play(nonmetric_facility.Request(client))
        facility = self.serving(client)
        view.trace("client", client=client, facility=facility, paid=self.game.cost)
        if facility != self.detours.none:
            buy_path(view, cheapest_path(view.setting, terminal, {facility}))

    def play(self, event: nonmetric_facility.Request | Signal) -> None:
        """Pass an event to DET, and raise if it has a fault."""
        self.game.step(event)
        if fault := self.game.fault:
            raise RuntimeError(f"DET: {fault.kind}: {fault.cause}")

    def serving(self, client: int) -> int:
        """Return the nearest open facility to which DET has connected the client."""
        inner: Any = self.game.view
        reach = self.detours.graph.reach[client]
        usable = (f for f in sorted(reach) if f in inner.opened and inner.is_connected(client, f))
        return min(usable, key=reach.__getitem__)
