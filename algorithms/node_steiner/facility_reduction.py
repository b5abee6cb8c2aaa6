"""From non-metric facility location to node-weighted Steiner trees (Schmidt 2021, Corollary 2.1).

The thesis runs DET inside the reduction of Naor, Panigrahi and Singh. DET must know its graph in
advance, so this reduction is a different one, whose graph does not depend on the terminals.
"""

from itertools import takewhile
from typing import Any

from algorithms.node_steiner.paths import buy, way_to, ways
from arena.base.numbers import ZERO, Number, floor_log
from arena.base.states import Shared
from arena.engine.factory import load_algorithm
from arena.model.events import Signal
from arena.problems import node_steiner, nonmetric_facility


class Detours(Shared):
    """The facility graph. Each node is a facility, and one more, `none`, is free.

    The client (u, r), for a power of two r, has an edge of cost r to `none`, and free edges to the
    nodes that are nearer to u than r and weigh at least r.
    """

    def __init__(self, setting: node_steiner.Setting) -> None:
        weights, n = setting.weights, setting.n
        # A path of cost G has a node of weight w with w <= G <= n w.
        spans = (range(floor_log(w / 6) + 1, floor_log(n * w / 3) + 1) for w in weights if w)
        self.radii = [Number(2) ** level for level in sorted({i for span in spans for i in span})]
        self.none, heaviest, edges = n, max(weights), []
        for node in range(n):
            near = list(takewhile(lambda way: way.between < heaviest, ways(setting, node)))
            for client, radius in enumerate(self.radii, node * len(self.radii)):
                hubs = (way.node for way in near if way.between < radius <= weights[way.node])
                edges += [*((client, hub, ZERO) for hub in hubs), (client, self.none, radius)]
        self.graph = nonmetric_facility.Setting((*weights, ZERO), n * len(self.radii), tuple(edges))

    def client(self, node: int, radius: Number) -> int:
        return node * len(self.radii) + self.radii.index(radius)


class FacilityReduction(node_steiner.Algorithm):
    """Connect greedily, and let DET say when a heavy node near the terminal is worth buying too.

    It pays at most the terminals' weights plus 8 times DET's cost, and DET's optimum is at most
    (2 + log k) OPT. That makes it O(log k log^2 n)-competitive. `q` is DET's parameter.
    The start takes a shortest-path search from each node, and a request two more and a step of DET.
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
        greedy = way_to(view.setting, terminal, tree)
        buy(view, greedy)
        if not greedy.between:
            return
        radius = Number(2) ** floor_log(greedy.between / 3)
        client = self.detours.client(terminal, radius)
        self.play(nonmetric_facility.Request(client))
        facility = self.serving(client)
        view.trace("client", client=client, facility=facility, paid=self.game.cost)
        if facility != self.detours.none:
            buy(view, way_to(view.setting, terminal, {facility}))

    def play(self, event: nonmetric_facility.Request | Signal) -> None:
        self.game.step(event)
        if fault := self.game.fault:
            raise RuntimeError(f"DET: {fault.kind}: {fault.cause}")

    def serving(self, client: int) -> int:
        """The nearest open facility that DET has connected the client to."""
        inner: Any = self.game.view
        reach = self.detours.graph.reach[client]
        usable = (f for f in sorted(reach) if f in inner.opened and inner.is_connected(client, f))
        return min(usable, key=reach.__getitem__)
