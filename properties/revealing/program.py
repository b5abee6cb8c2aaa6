"""LP1 and LP2 by cutting planes, and an upper bound from their dual that is checked exactly.

Client i of one of OPT's stars arrives at a_i, is served at s_i, and lies at distance d_i. The star
costs o + sum(d_i + |a_i|), which is fixed at k. The objective is (1 + gamma) sum(s_i - a_i) / k.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from arena.base.errors import InternalError
from arena.base.numbers import ZERO, Number, exact
from arena.toolkit.linear_program import Program

_VIOLATION = 1e-8
# From this size on, the first cuts come from the solution for half as many clients.
_SEEDED_FROM = 30

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Revealed:
    """`value` is the solver's, in floats. The true value is at most `certified`, which is exact."""

    value: float
    certified: Number | float


def reveal(clients: int, gamma: Number, *, relaxed: bool) -> Revealed:
    """z_k, or with `relaxed` y_k, in which a client's own offer is left out of (1d)."""
    if relaxed and clients == 1:
        return Revealed(math.inf, math.inf)
    star = _Star(clients, gamma, relaxed)
    star.solve()
    scale = (1 + gamma) / clients
    value = -star.lp.highs.getInfo().objective_function_value
    return Revealed(float(scale) * value, -scale * lower_bound(star.lp))


class _Star:
    def __init__(self, k: int, gamma: Number, relaxed: bool) -> None:
        self.k, self.gamma, self.relaxed = k, gamma, relaxed
        self.lp = lp = Program(presolve="off")
        self.known: set[tuple[int, bytes]] = set()
        # Every variable has bounds that the constraints imply, which the certificate needs. By
        # (1d) or (2d), s_i <= k for all but the last client, and (1c) then bounds the last.
        latest, widest = k * (2 * gamma - 1) / (gamma - 1), k * (3 * gamma + 1)
        self.price = lp.variable(0, 0, k)
        self.arrive = [lp.variable(1, -k, k) for _ in range(k)]
        self.served = [lp.variable(-1, -k, latest) for _ in range(k)]
        self.distance = [lp.variable(0, 0, k) for _ in range(k)]
        waits = [lp.variable(0, 0, k) for _ in range(k)]
        # least[j] is the least (gamma - 1) s - gamma a + d up to client j, so (1c) takes O(k) rows.
        least = [lp.variable(0, -widest, widest) for _ in range(k)]
        # total[j] sums gamma a + d over the clients before j, so a run of offers takes two entries.
        self.total = [lp.variable(0, 0, 0), *(lp.variable(0, -widest, widest) for _ in range(k))]

        lp.row([(self.price, 1), *((column, 1) for column in (*self.distance, *waits))], k, k)
        for i, (a, s, d) in enumerate(zip(self.arrive, self.served, self.distance, strict=True)):
            lp.row([(waits[i], 1), (a, 1)], low=0)
            lp.row([(waits[i], 1), (a, -1)], low=0)
            lp.row([(s, 1), (a, -1)], low=0)
            lp.row([(self.total[i + 1], 1), (self.total[i], -1), (a, -gamma), (d, -1)], 0, 0)
            lp.row([(s, gamma - 1), (a, -gamma), (d, 1), (least[i], -1)], low=0)
            if i:
                lp.row([(s, 1), (self.served[i - 1], -1)], low=0)
                lp.row([(least[i - 1], 1), (least[i], -1)], low=0)
                lp.row([(s, gamma - 1), (a, -gamma), (d, -1), (least[i - 1], -1)], high=0)

    def solve(self) -> tuple[Floats, Floats]:
        """The times of service, and where each client's offer starts."""
        k = self.k
        if k >= _SEEDED_FROM:
            half = _Star(k // 2, self.gamma, self.relaxed).solve()
            places = np.linspace(0, 1, k), np.linspace(0, 1, k // 2)
            self._cut(np.interp(*places, half[0]), np.interp(*places, half[1]), price=-1)
        while True:
            if (values := self.lp.solve()) is None or not self.lp.optimal:
                raise InternalError(f"the solver found no optimum for {k} clients")
            x = np.array(values)
            served, starts = x[self.served], x[self.arrive] + x[self.distance] / float(self.gamma)
            if not self._cut(served, starts, x[self.price]):
                return served, starts

    def _cut(self, served: Floats, starts: Floats, price: float) -> bool:
        """For each client at whose service the offers exceed the price, add their positive ones."""
        before = len(self.known)
        for client, time in enumerate(served):
            first = client + self.relaxed
            offers = float(self.gamma) * (time - starts[first:])
            offering = offers > 0
            key = client, np.packbits(offering).tobytes()
            if (
                offering.any()
                and offers[offering].sum() > price + _VIOLATION
                and key not in self.known
            ):
                self.known.add(key)
                edges = np.diff(offering.astype(int), prepend=0, append=0)
                runs = [(self.total[first + at], int(edges[at])) for at in np.flatnonzero(edges)]
                own = self.served[client], self.gamma * int(offering.sum())
                self.lp.row([own, *runs, (self.price, -1)], high=0)
        return len(self.known) > before


def lower_bound(lp: Program) -> Number:
    """A bound on the minimum that holds whatever the errors of the solver's dual values.

    They are rounded to rationals and priced exactly. What they leave of each variable's cost is
    then charged at the worse of its two bounds.
    """
    left, total = [exact(cost) for cost, _, _ in lp.columns], ZERO
    for (terms, low, high), dual in zip(lp.rows, lp.highs.getSolution().row_dual, strict=True):
        side = low if dual > 0 else high
        if dual and math.isfinite(side):
            total += exact(dual) * exact(side)
            for column, coefficient in terms.items():
                left[column] -= exact(dual) * exact(coefficient)
    for rest, (_, low, high) in zip(left, lp.columns, strict=True):
        total += rest * exact(low if rest > 0 else high)
    return total
