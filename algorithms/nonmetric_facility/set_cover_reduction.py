"""From set cover to facility location (Kolen and Tamir's reduction; Schmidt 2021, 2.5.1)."""

from algorithms.nonmetric_facility.graph import Graph, rounded
from arena.base.numbers import Number
from arena.engine.factory import AlgorithmSpec, load_algorithm
from arena.model.events import Signal
from arena.problems import nonmetric_facility, set_cover


class SetCoverReduction(nonmetric_facility.Algorithm):
    """Open the facilities whose sets a set cover algorithm buys, and connect to the closest.

    Each facility becomes a set. Each client becomes a real element, which any adjacent facility
    covers, and a virtual element for each distance t. A virtual element is covered by a facility
    closer than t, or by a set of its own at cost t.

    The ratio is that of `algorithm` times 2, and times another 2 for rounding the costs to powers
    of two. A client takes 1 + T steps of `algorithm`, with T distinct distances.

    Args:
        algorithm: The `set-cover` algorithm to follow: a name, `"file.py:Class"` or a class.

    References:
        Kolen and Tamir's reduction, as in Schmidt 2021, section 2.5.1.

    Examples:
        Each client has a facility of its own at cost 2, and they can share one at cost 3.

        >>> import arena
        >>> edges = [[0, 0, 0], [1, 1, 0], [0, 2, 0], [1, 2, 0]]  # Client, facility, cost.
        >>> setting = {"opening": [2, 2, 3], "clients": 2, "edges": edges}
        >>> requests = [{"client": 0}, {"client": 1}]
        >>> params = {"algorithm": "greedy"}
        >>> data = {"problem": "nonmetric-facility", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "set-cover-reduction", params=params)
        >>> print(result.alg, result.opt)
        4 3
    """

    def __init__(self, algorithm: AlgorithmSpec = "potential") -> None:
        self.algorithm = load_algorithm("set-cover", algorithm)

    def start(self, view: nonmetric_facility.View) -> None:
        setting = view.setting
        self.graph = rounded(setting.opening, setting.clients, setting.edges)
        self.distances = sorted({cost for _, _, cost in self.graph.edges})
        cover = self.reduced(self.graph)
        view.trace("reduced", setting=cover)
        self.game = self.algorithm.game(cover, view.coin)
        self.play(Signal.START)
        self.active: set[int] = set()

    def on_event(self, view: nonmetric_facility.View) -> None:
        client = view.request.client
        if client in self.active:
            return
        self.active.add(client)
        for element in self.elements(client):
            view.trace("element", element=element)
            self.play(set_cover.Request(element))
        inner: set_cover.View = self.game.view  # type: ignore[assignment]
        for number in sorted(inner.bought - view.opened):
            if number in self.graph.opening:
                view.open(number)
        view.connect(client, self.graph.closest(client, view.opened))

    def elements(self, client: int) -> range:
        """Return the client's real element, and then its virtual ones by increasing distance."""
        each = 1 + len(self.distances)
        return range(client * each, (client + 1) * each)

    def reduced(self, graph: Graph) -> set_cover.Setting:
        """Return the set cover setting. The facilities' sets come first, and keep their numbers."""
        members: dict[int, list[int]] = {facility: [] for facility in graph.opening}
        for client, facility, cost in graph.edges:
            real, *virtual = self.elements(client)
            further = (e for e, t in zip(virtual, self.distances, strict=True) if cost < t)
            members[facility] += [real, *further]
        sets = [set_cover.Set(Number(graph.opening[f]), frozenset(members[f])) for f in members]
        for client in range(graph.clients):
            pairs = zip(self.elements(client)[1:], self.distances, strict=True)
            sets += [set_cover.Set(Number(t), frozenset({element})) for element, t in pairs]
        return set_cover.Setting(graph.clients * (1 + len(self.distances)), tuple(sets))

    def play(self, event: set_cover.Request | Signal) -> None:
        """Pass an event to the set cover algorithm, and raise if it has a fault."""
        self.game.step(event)
        if fault := self.game.fault:
            raise RuntimeError(
                f"the set cover algorithm {self.algorithm.name}: {fault.kind}: {fault.cause}"
            )
