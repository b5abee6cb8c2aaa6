"""INT: FRAC, rounded by INTFAC (Schmidt 2021, section 2.3)."""

from collections.abc import Callable, Iterator
from typing import Any

from algorithms.nonmetric_facility.fractional import Frac
from algorithms.nonmetric_facility.graph import Graph, rounded
from algorithms.nonmetric_facility.rounding import IntFac
from arena import Unsupported
from arena.base.fields import Field
from arena.model.view import View
from arena.problems import nonmetric_facility

STEPS = 100_000  # The default limit on the update operations for one client.
MAX_STEPS = 10**12  # Beyond it, one operation is lost in the rounding of the potential.
# A facility cheaper than this serves a client in so few operations that skipping saves no time.
_WORTH_SKIPPING = 8


class Int(nonmetric_facility.Algorithm):
    """Raise a fractional solution, open facilities by a potential, and connect to the closest.

    Costs are first rounded up to powers of two. For each client, the fractional algorithm FRAC
    repeats its update operation until the client is served fractionally. After each increase, the
    rounding INTFAC opens the facility if that lowers a potential function.

    With facilities F and clients C it pays O(log |F| (log |C| + log log aspect ratio)) OPT, plus
    O(1) times the cost of the most expensive facility.

    Args:
        steps: The most update operations allowed for one client, from 1 to 10^12. Their number
            grows with the costs, and a client that needs more raises `Unsupported`.

    References:
        Schmidt 2021, section 2.3 and Lemma 2.10.

    Examples:
        Each client has a facility of its own at cost 2, and they can share one at cost 3.

        >>> import arena
        >>> edges = [[0, 0, 0], [1, 1, 0], [0, 2, 0], [1, 2, 0]]  # Client, facility, cost.
        >>> setting = {"opening": [2, 2, 3], "clients": 2, "edges": edges}
        >>> requests = [{"client": 0}, {"client": 1}]
        >>> data = {"problem": "nonmetric-facility", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "int")
        >>> print(result.alg, result.opt)
        5 3
    """

    def __init__(self, steps: Any = STEPS) -> None:
        self.steps = Field(steps, "steps").whole(1, MAX_STEPS)

    def start(self, view: nonmetric_facility.View) -> None:
        setting = view.setting
        self.run = Run(rounded(setting.opening, setting.clients, setting.edges), self.steps)

    def on_event(self, view: nonmetric_facility.View) -> None:
        client = view.request.client
        if client not in self.run.active:
            self.run.act(view, client, view.open)
            view.connect(client, self.run.closest(client))


class Run:
    """The state of INT on a rounded graph, independent of any game.

    `int`, `det` and `potential` for set cover all use it. `active` holds the clients so far, and
    `steps` limits the update operations for one client.
    """

    def __init__(self, graph: Graph, steps: int | None = None) -> None:
        self.graph, self.steps = graph, steps
        self.frac, self.intfac = Frac(graph), IntFac(graph)
        self.active: set[int] = set()

    def admit(self, client: int) -> Iterator[list[int]]:
        """Serve a new client fractionally, and yield the lists of facilities to open.

        One list comes before the first update operation, and one after each operation or batch of
        skipped operations.
        """
        frac, intfac = self.frac, self.intfac
        frac.admit(client)
        # The facilities of cost 0 open with the first client.
        free = [] if self.active else sorted(intfac.opened)
        self.active.add(client)
        yield free
        while not frac.is_served():
            if skippable := self._skippable_operations():
                intfac.record_rises(frac.operate(skippable))
                yield []
            if self.steps is not None and frac.operations >= self.steps:
                raise Unsupported(
                    f"one request needs more than {self.steps:,} update operations, as the costs "
                    "lie far apart; raise `steps`, or use det (nonmetric-facility), which takes "
                    "any costs"
                )
            opened = []
            for f, rise in frac.operate().items():
                if intfac.follow(f, rise):
                    opened.append(f)
            yield opened

    def closest(self, client: int) -> int:
        """Return the open facility closest to the client."""
        return self.graph.closest(client, self.intfac.opened)

    def act(self, view: View, client: int, buy: Callable[[int], None]) -> None:
        """Admit the client in a game: call `buy` on each facility, and trace FRAC's variables."""
        frac = self.frac
        for facilities in self.admit(client):
            for facility in facilities:
                buy(facility)
            y = {f: (frac.augmentations[f], frac.y[f]) for f in self.graph.reach[client]}
            view.trace("fractional", client=client, x=frac.x, y=y, dual=frac.dual)

    def _skippable_operations(self) -> int:
        """Return how many of the next update operations can be performed as one batch.

        They must not saturate a distance, serve the client or open a facility. If some number of
        operations does one of these, so does any larger number, so bisection finds the limit.
        """
        frac = self.frac
        if any(self.graph.opening[facility] < _WORTH_SKIPPING for facility in frac.reachable):
            return 0
        # One facility alone serves the client within this many operations (Lemma 2.4).
        limits = [self.graph.opening[f] * len(frac.y).bit_length() for f in frac.reachable]
        if frac.active:
            limits.append(frac.active - frac.progress - 1)
        if self.steps is not None:
            limits.append(self.steps - frac.operations)
        low, high = 0, min(limits)
        times = high
        while low < high and frac.reachable:
            if frac.is_served(times) or self.intfac.would_open(frac.rises(times)):
                high = times - 1
            else:
                low = times
            times = (low + high + 1) // 2
        return high
