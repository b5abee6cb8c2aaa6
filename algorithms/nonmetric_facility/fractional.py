"""FRAC, the fractional solution with its dual (Schmidt 2021, section 2.2.2)."""

import math
from typing import NamedTuple

import gmpy2

from algorithms.nonmetric_facility.graph import Graph
from arena.base.numbers import ONE, ZERO, Number, exact

# The error of a sum of floats is far below this. Nearer to 1, no float decides.
_DOUBT = 1e-11


class Dual(NamedTuple):
    """One client's gamma, and its alpha and beta for each distance."""

    value: int
    on_connections: tuple[int, ...]
    on_facilities: tuple[int, ...]


class Frac:
    """The opening variables y, and the connection variables x and the dual of the current client.

    An exact y soon has thousands of digits. So the count of its augmentations is kept, which
    determines it, and the float beside it is only a guide.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.augmentations = dict.fromkeys(graph.opening, 0)
        self.y = {facility: float(not cost) for facility, cost in graph.opening.items()}

    def admit(self, client: int) -> None:
        self.clusters: list[list[int]] = [[] for _ in self.graph.distances]
        for facility, level in self.graph.reach[client].items():
            self.clusters[level].append(facility)
        self.saturated = 1  # So many distances have x = 1.
        self.progress = 0  # The next has x = progress / distance, and the others 0.
        self.reachable = list(self.clusters[0])
        self.operations = 0
        self.on_connections = [0] * len(self.clusters)
        self.on_facilities = [0] * len(self.clusters)

    @property
    def dual(self) -> Dual:
        return Dual(self.operations, tuple(self.on_connections), tuple(self.on_facilities))

    @property
    def active(self) -> int | None:
        """The smallest distance that is not saturated."""
        distances = self.graph.distances
        return distances[self.saturated] if self.saturated < len(distances) else None

    @property
    def x(self) -> tuple[Number, ...]:
        rising = [Number(self.progress, self.active)] if self.active else []
        rest = len(self.clusters) - self.saturated - len(rising)
        return (*[ONE] * self.saturated, *rising, *[ZERO] * rest)

    def operate(self, times: int = 1) -> dict[int, float]:
        """The update operation, and how far each y rose. No distance may saturate midway."""
        self.operations += times
        for level in range(self.saturated):
            self.on_facilities[level] += times
        for level in range(self.saturated, len(self.clusters)):
            self.on_connections[level] += times
        if self.active:
            self.progress += times
        rises = self.rises(times)
        for facility in rises:
            self.y[facility] = self._guide(facility, times)
            self.augmentations[facility] += times
        if self.progress == self.active:
            self.reachable = sorted(self.reachable + self.clusters[self.saturated])
            self.saturated, self.progress = self.saturated + 1, 0
        return rises

    def rises(self, times: int) -> dict[int, float]:
        return {f: self._guide(f, times) - self.y[f] for f in self.reachable}

    def is_served(self, ahead: int = 0) -> bool:
        """The serving constraint (2.1), after `ahead` more operations that saturate nothing."""
        progress, active = self.progress + ahead, self.active or 1
        cluster = self.clusters[self.saturated] if self.active else []
        guide = math.fsum([self._guide(f, ahead) if ahead else self.y[f] for f in self.reachable])
        if cluster:
            guide += min(progress / active, math.fsum([self.y[f] for f in cluster]))
        if abs(guide - 1) > _DOUBT:
            return guide > 1
        if any(not self.graph.opening[f] for f in self.reachable):
            return True
        # Equality is common. Rounding both ways tells, at the latest when nothing is rounded.
        bits, ends = 64, [ZERO, ONE]
        while ends[0] < 1 <= ends[1]:
            bits, ends = 4 * bits, []
            for rounding in (gmpy2.RoundDown, gmpy2.RoundUp):
                with gmpy2.context(precision=bits, round=rounding):
                    near = sum((self._precise(f, ahead) for f in self.reachable), ZERO)
                    far = sum((self._precise(f, 0) for f in cluster), ZERO)
                ends.append(near + min(Number(progress, active), far))
        return ends[0] >= 1

    # From 0, n steps y <- (1 + 1/cost) y + 1/(|F| cost) lead to ((1 + 1/cost)^n - 1) / |F|.

    def _guide(self, facility: int, ahead: int) -> float:
        n, cost = self.augmentations[facility] + ahead, self.graph.opening[facility]
        return math.expm1(n * math.log1p(1 / cost)) / len(self.y)

    def _precise(self, facility: int, ahead: int) -> Number:
        n, cost = self.augmentations[facility] + ahead, self.graph.opening[facility]
        return (exact(gmpy2.mpfr(Number(cost + 1, cost)) ** n) - 1) / len(self.y) if cost else ONE
