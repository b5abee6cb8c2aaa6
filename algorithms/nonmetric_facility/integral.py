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

STEPS = 100_000
MOST_STEPS = 10**12  # Beyond it, one operation is lost in the rounding of the potential.
# A cheaper facility serves a client too soon for skipping ahead to pay.
_WORTH_SKIPPING = 8


class Int(nonmetric_facility.Algorithm):
    """Raise a fractional solution, open facilities by a potential, and connect to the closest.

    It pays O(log |F| (log |C| + log log aspect ratio)) OPT, plus O(1) times the most_expensive facility
    (Lemma 2.10). The number of update operations grows with the costs, so it refuses a client that
    needs more than `steps`.
    """

    def __init__(self, steps: Any = STEPS) -> None:
        self.steps = Field(steps, "steps").whole(1, MOST_STEPS)

    def start(self, view: nonmetric_facility.View) -> None:
        setting = view.setting
        self.run = Run(rounded(setting.opening, setting.clients, setting.edges), self.steps)

    def on_event(self, view: nonmetric_facility.View) -> None:
        client = view.request.client
        if client not in self.run.active:
            self.run.act(view, client, view.open)
            view.connect(client, self.run.closest(client))


class Run:
    """INT on a rounded graph, apart from any game."""

    def __init__(self, graph: Graph, steps: int | None = None) -> None:
        self.graph, self.steps = graph, steps
        self.frac, self.intfac = Frac(graph), IntFac(graph)
        self.active: set[int] = set()

    def admit(self, client: int) -> Iterator[list[int]]:
        """The facilities to open: before the first update operation, and after each run of them."""
        frac, intfac = self.frac, self.intfac
        frac.admit(client)
        free = [] if self.active else sorted(intfac.opened)
        self.active.add(client)
        yield free
        while not frac.is_served():
            if quiet := self._quiet_operations():
                intfac.take_in(frac.operate(quiet))
                yield []
            if self.steps is not None and frac.operations >= self.steps:
                raise Unsupported(
                    f"one request needs more than {self.steps:,} update operations, as the costs "
                    "lie far apart; raise `steps`, or use det (nonmetric-facility), which takes "
                    "any costs"
                )
            yield [f for f, rise in frac.operate().items() if intfac.follow(f, rise)]

    def closest(self, client: int) -> int:
        return self.graph.closest(client, self.intfac.opened)

    def act(self, view: View, client: int, buy: Callable[[int], None]) -> None:
        """Admit the client in a game, and trace FRAC's variables along the way."""
        frac = self.frac
        for facilities in self.admit(client):
            for facility in facilities:
                buy(facility)
            y = {f: (frac.augmentations[f], frac.y[f]) for f in self.graph.reach[client]}
            view.trace("fractional", client=client, x=frac.x, y=y, dual=frac.dual)

    def _quiet_operations(self) -> int:
        """How many operations may be done as one: they saturate, serve and open nothing.

        Once so many operations would do one of these, more would too. So bisection finds them.
        """
        frac = self.frac
        if any(self.graph.opening[facility] < _WORTH_SKIPPING for facility in frac.reachable):
            return 0
        # One facility alone serves the client within this many operations (Lemma 2.4).
        ends = [self.graph.opening[f] * len(frac.y).bit_length() for f in frac.reachable]
        if frac.active:
            ends.append(frac.active - frac.progress - 1)
        if self.steps is not None:
            ends.append(self.steps - frac.operations)
        low, high = 0, min(ends)
        times = high
        while low < high and frac.reachable:
            if frac.is_served(times) or self.intfac.would_open(frac.rises(times)):
                high = times - 1
            else:
                low = times
            times = (low + high + 1) // 2
        return high
