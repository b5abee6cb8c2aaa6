"""FRAC, the fractional solution with its dual (Schmidt 2021, section 2.2.2)."""

import math
from typing import NamedTuple

import gmpy2

from algorithms.nonmetric_facility.graph import Graph
from arena.base.numbers import ONE, ZERO, Number, exact

# A float sum is trusted only if it is further than this from 1. Its error is far smaller.
_FLOAT_MARGIN = 1e-11


class Dual(NamedTuple):
    """One client's dual variables: gamma, and alpha and beta for each distance."""

    value: int
    on_connections: tuple[int, ...]
    on_facilities: tuple[int, ...]


class Frac:
    """The opening variables y, and the connection variables x and the dual of the current client.

    An exact y soon has thousands of digits. So the number of its augmentations is stored, which
    determines it exactly, along with a float that is only an estimate.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.augmentations = dict.fromkeys(graph.opening, 0)
        self.y = {facility: 0.0 if cost else 1.0 for facility, cost in graph.opening.items()}

    def admit(self, client: int) -> None:
        """Make `client` the current client, with fresh connection and dual variables."""
        # The client's facilities, grouped by the level of their distance.
        self.clusters: list[list[int]] = [[] for _ in self.graph.distances]
        for facility, level in self.graph.reach[client].items():
            self.clusters[level].append(facility)
        self.saturated = 1  # The number of distances with x = 1.
        self.progress = 0  # The next distance t has x = progress / t, and larger ones have x = 0.
        self.reachable = list(self.clusters[0])  # The facilities at saturated distances.
        self.operations = 0
        self.on_connections = [0] * len(self.clusters)
        self.on_facilities = [0] * len(self.clusters)

    @property
    def dual(self) -> Dual:
        return Dual(self.operations, tuple(self.on_connections), tuple(self.on_facilities))

    @property
    def active(self) -> int | None:
        """The smallest distance that is not saturated, or None if all are."""
        distances = self.graph.distances
        return distances[self.saturated] if self.saturated < len(distances) else None

    @property
    def x(self) -> tuple[Number, ...]:
        """The connection variable of each distance."""
        x = [ONE] * self.saturated + [ZERO] * (len(self.clusters) - self.saturated)
        if self.active:
            x[self.saturated] = Number(self.progress, self.active)
        return tuple(x)

    def operate(self, times: int = 1) -> dict[int, float]:
        """Perform the update operation `times` times, and return the increase of each y.

        No distance may become saturated before the last of these operations.
        """
        self.operations += times
        for level in range(self.saturated):
            self.on_facilities[level] += times
        for level in range(self.saturated, len(self.clusters)):
            self.on_connections[level] += times
        if self.active:
            self.progress += times
        rises = self.rises(times)
        for facility in rises:
            self.y[facility] = self._approximate_y(facility, times)
            self.augmentations[facility] += times
        if self.progress == self.active:
            self.reachable = sorted(self.reachable + self.clusters[self.saturated])
            self.saturated, self.progress = self.saturated + 1, 0
        return rises

    def rises(self, times: int) -> dict[int, float]:
        """Return how much each reachable y would increase in `times` more operations."""
        return {f: self._approximate_y(f, times) - self.y[f] for f in self.reachable}

    def is_served(self, ahead: int = 0) -> bool:
        """Return whether the serving constraint (2.1) holds after `ahead` more operations.

        Those operations must not saturate a distance.
        """
        progress, active = self.progress + ahead, self.active or 1
        cluster = self.clusters[self.saturated] if self.active else []
        estimate = math.fsum(
            [self._approximate_y(f, ahead) if ahead else self.y[f] for f in self.reachable]
        )
        if cluster:
            estimate += min(progress / active, math.fsum([self.y[f] for f in cluster]))
        if abs(estimate - 1) > _FLOAT_MARGIN:
            return estimate > 1
        if any(not self.graph.opening[f] for f in self.reachable):
            return True
        # The sum is often exactly 1. Bound it from below and above with increasing precision. That
        # decides the comparison, at the latest when the precision suffices for the exact value.
        bits, bounds = 64, [ZERO, ONE]
        while bounds[0] < 1 <= bounds[1]:
            bits, bounds = 4 * bits, []
            for rounding in (gmpy2.RoundDown, gmpy2.RoundUp):
                with gmpy2.context(precision=bits, round=rounding):
                    near = sum((self._precise_y(f, ahead) for f in self.reachable), ZERO)
                    far = sum((self._precise_y(f, 0) for f in cluster), ZERO)
                bounds.append(near + min(Number(progress, active), far))
        return bounds[0] >= 1

    # From 0, n steps y <- (1 + 1/cost) y + 1/(|F| cost) lead to ((1 + 1/cost)^n - 1) / |F|.

    def _approximate_y(self, facility: int, ahead: int) -> float:
        n, cost = self.augmentations[facility] + ahead, self.graph.opening[facility]
        return math.expm1(n * math.log1p(1 / cost)) / len(self.y)

    def _precise_y(self, facility: int, ahead: int) -> Number:
        n, cost = self.augmentations[facility] + ahead, self.graph.opening[facility]
        return (exact(gmpy2.mpfr(Number(cost + 1, cost)) ** n) - 1) / len(self.y) if cost else ONE
