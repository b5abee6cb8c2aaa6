"""DET: INT with doubling and pruning (Schmidt 2021, section 2.4)."""

from functools import lru_cache
from typing import Any

from algorithms.nonmetric_facility.graph import Graph, rounded
from algorithms.nonmetric_facility.integral import Run
from arena.base.fields import Field
from arena.base.intervals import log2, point
from arena.base.numbers import Number
from arena.problems import nonmetric_facility


class Det(nonmetric_facility.Algorithm):
    """In phase j, guess OPT <= 2^j: buy what is very cheap, drop what is costlier, and run INT.

    INT is the algorithm `int`. With facilities F and clients C, a phase first buys every facility
    and edge that costs less than 2^j / (|F| |C|), and ignores those that cost more than 2^j. When
    INT exceeds its budget (q R + 2) 2^j, the next phase starts over with all clients so far.

    It is deterministic and O(R)-competitive for R = log |F| (log |C| + log log (|F| |C|)), and runs
    in polynomial time.

    Args:
        q: The constant in the budget, an exact number of at least 0. The proof needs 27; a smaller
            value leaves the early phases sooner.

    References:
        Schmidt 2021, section 2.4 and Theorem 2.1.

    Examples:
        Each client has a facility of its own at cost 2, and they can share one at cost 3.

        >>> import arena
        >>> edges = [[0, 0, 0], [1, 1, 0], [0, 2, 0], [1, 2, 0]]  # Client, facility, cost.
        >>> setting = {"opening": [2, 2, 3], "clients": 2, "edges": edges}
        >>> requests = [{"client": 0}, {"client": 1}]
        >>> data = {"problem": "nonmetric-facility", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "det")
        >>> print(result.alg, result.opt)
        4 3
    """

    def __init__(self, q: Any = 27) -> None:
        self.q = Field(q, "q").number(least=0)

    def start(self, view: nonmetric_facility.View) -> None:
        setting = view.setting
        self.graph = rounded(setting.opening, setting.clients, setting.edges)
        self.allowance = self.q * growth(len(setting.opening), setting.clients) + 2
        self.clients: list[int] = []
        self.phase = -1
        self.cheap = 1  # What costs less than this is pre-purchased.
        self.run: Run | None = None

    def on_event(self, view: nonmetric_facility.View) -> None:
        client = view.request.client
        if client in self.clients:
            return
        self.clients.append(client)
        served = self.serve(view, client)
        while not served:
            self.next_phase(view)
            served = all(self.serve(view, old) for old in self.clients)
        view.trace("phase", phase=self.phase)

    def next_phase(self, view: nonmetric_facility.View) -> None:
        """Steps 1 and 2: double the guess, pre-purchase, and start INT on the pruned graph."""
        self.phase += 1
        graph, guess = self.graph, 2**self.phase
        # Step 1. The bound is rounded up, as costs are integers. Free edges are bought when used.
        size = len(graph.opening) * graph.clients
        before, self.cheap = self.cheap, (guess + size - 1) // size
        for facility, cost in graph.opening.items():
            if before <= cost < self.cheap:
                view.open(facility)
        for client, facility, cost in graph.edges:
            if before <= cost < self.cheap:
                view.connect(client, facility)
        # Step 2. Drop what costs more than the guess, make pre-purchases free, and rescale.
        opening = {f: cost for f, cost in graph.opening.items() if cost <= guess}
        edges = [(c, f, cost) for c, f, cost in graph.edges if cost <= guess and f in opening]
        costs = {*opening.values(), *(cost for _, _, cost in edges)}
        unit = min((cost for cost in costs if cost >= self.cheap), default=1)
        scaled = {cost: cost // unit if cost >= self.cheap else 0 for cost in costs}
        auxiliary = Graph(
            {f: scaled[cost] for f, cost in opening.items()},
            graph.clients,
            [(c, f, scaled[cost]) for c, f, cost in edges],
        )
        self.run = Run(auxiliary)
        self.spent, self.budget = 0, self.allowance * guess / unit

    def serve(self, view: nonmetric_facility.View, client: int) -> bool:
        """Steps 3 and 4: serve the client as INT does. Return False if that ends the phase."""
        run = self.run
        if run is None or client not in run.graph.reach:
            return False
        facilities = [facility for opened in run.admit(client) for facility in opened]
        closest = run.closest(client)
        self.spent += sum(run.graph.opening[facility] for facility in facilities)
        self.spent += run.graph.distance(client, closest)
        if self.spent > self.budget:
            return False
        for facility in facilities:
            view.open(facility)
        view.connect(client, closest)
        return True


@lru_cache(maxsize=256)
def growth(facilities: int, clients: int) -> Number:
    """Return R, rounded down in its 200th bit. The thesis assumes both sizes are at least 2."""
    f, c = max(2, facilities), max(2, clients)
    log_f, log_c, log_both = (log2(point(Number(size))) for size in (f, c, f * c))
    return log_f.low * (log_c.low + log2(log_both).low)
