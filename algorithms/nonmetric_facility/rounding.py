"""INTFAC, which opens facilities so that a potential never rises (Schmidt 2021, section 2.3.3)."""

import math
from collections.abc import Iterator, Mapping

from algorithms.nonmetric_facility.graph import Graph

Element = tuple[int, int]  # A client and the level of a distance.


class IntFac:
    """Rounds FRAC's opening variables y online.

    An element is a pair of a client and a distance, and its set S holds the facilities within that
    distance of the client. With l the number of elements and rho the largest opening cost, the
    potential is the sum of:

        l^(4 y(S)) for each element whose set S has no open facility, and
        l exp(sum over the facilities of cost (opened - 6 ln l * y) / (2 rho)).

    Lemma 2.12 often allows both opening a facility and leaving it closed. This takes the choice
    with the smaller potential, so that a rounding error can never rule out both. It compares the
    changes of the potential, because they can be too small to show in the totals.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.elements = max(2, graph.clients * len(graph.distances))
        self.boost = 6 * math.log(self.elements)
        self.most_expensive = max(graph.opening.values(), default=0)
        self.opened: set[int] = set()
        self.covered_from: dict[int, int] = {}  # The level of each client's closest open facility.
        self.load: dict[Element, float] = {}  # y(S), updated while the element is uncovered.
        self.exponent = 0.0  # The argument of exp in the potential.
        for facility, cost in graph.opening.items():
            if not cost:
                self._open(facility)

    def follow(self, facility: int, rise: float) -> bool:
        """Record that the facility's y has increased by `rise`. Return whether this opens it."""
        self.record_rises({facility: rise})
        if facility in self.opened or not self._opening_lowers_potential(
            facility, self.load, self.exponent
        ):
            return False
        self._open(facility)
        return True

    def record_rises(self, rises: Mapping[int, float]) -> None:
        """Update the potential for these increases of y, without opening anything."""
        load, self.exponent = self._after(rises)
        self.load.update(load)

    def would_open(self, rises: Mapping[int, float]) -> bool:
        """Return whether these increases of y might open a facility.

        If not, no smaller increases open one either, because opening only becomes more attractive
        as y grows.
        """
        load, exponent = self._after(rises)
        closed = (facility for facility in rises if facility not in self.opened)
        # The margin leaves every close call to `follow`.
        return any(
            self._opening_lowers_potential(facility, load, exponent - 1e-9) for facility in closed
        )

    def _after(self, rises: Mapping[int, float]) -> tuple[dict[Element, float], float]:
        """Return the loads that these increases change, and the new exponent."""
        load: dict[Element, float] = {}
        exponent = self.exponent
        for facility, rise in rises.items():
            exponent -= self._weight(facility) * self.boost * rise
            for element in self._uncovered(facility):
                load[element] = (load.get(element) or self.load.get(element, 0.0)) + rise
        return load, exponent

    def _opening_lowers_potential(
        self, facility: int, load: Mapping[Element, float], exponent: float
    ) -> bool:
        saved = sum(self.elements ** (4 * load[element]) for element in self._uncovered(facility))
        return saved > self.elements * math.exp(exponent) * math.expm1(self._weight(facility))

    def _open(self, facility: int) -> None:
        self.opened.add(facility)
        self.exponent += self._weight(facility)
        for client, level in self.graph.reached_by[facility].items():
            self.covered_from[client] = min(level, self.covered_from.get(client, level))

    def _uncovered(self, facility: int) -> Iterator[Element]:
        """Yield the elements that opening this facility would cover."""
        if facility not in self.opened:
            levels = len(self.graph.distances)
            for client, first in self.graph.reached_by[facility].items():
                for level in range(first, self.covered_from.get(client, levels)):
                    yield client, level

    def _weight(self, facility: int) -> float:
        """Return cost / (2 rho), the facility's coefficient in the exponent."""
        cost = self.graph.opening[facility]
        return cost / (2 * self.most_expensive) if cost else 0.0
