"""Solving LP1 and LP2 by cutting planes, with an exactly verified upper bound from their duals.

A star of the optimal solution is one facility, of opening cost o, with its k clients. Client i lies
at distance d_i from the facility, arrives at time a_i, and is served by the online algorithm at
time s_i. Times are relative to the opening of the facility. The star's cost, o + sum(d_i + |a_i|),
is normalized to k, and the LP maximizes (1 + gamma) sum(s_i - a_i) / k.

At time t, client i offers max(0, gamma (t - a_i) - d_i) towards the facility. Constraint (1d) says
that when a client is served, its own offer and those of the later clients total at most o. LP2
replaces it by (2d), which omits the client's own offer. Both are linear only once the set of
positive offers is chosen, so their rows are added as cuts when a solution violates them.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from arena.base.errors import InternalError
from arena.base.numbers import ZERO, Number, exact
from arena.toolkit.linear_program import Program

# A cut is added only if it is violated by more than this.
_VIOLATION = 1e-8
# From this size on, the first cuts come from the solution for half as many clients.
_SEEDED_FROM = 30

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class LPValue:
    """The optimum of an LP: the solver's float `value`, and an exact upper bound `certified`."""

    value: float
    certified: Number | float


def solve_lp(clients: int, gamma: Number, *, relaxed: bool) -> LPValue:
    """Compute z_k, the optimum of LP1 for k clients, or with `relaxed` y_k, that of LP2."""
    if relaxed and clients == 1:
        return LPValue(math.inf, math.inf)
    star = _StarProgram(clients, gamma, relaxed)
    star.solve()
    scale = (1 + gamma) / clients
    value = -star.lp.highs.getInfo().objective_function_value
    return LPValue(float(scale) * value, -scale * lower_bound(star.lp))


class _StarProgram:
    """The LP for one star, as a minimization of sum(a_i - s_i). It starts without any cuts."""

    def __init__(self, k: int, gamma: Number, relaxed: bool) -> None:
        self.k, self.gamma, self.relaxed = k, gamma, relaxed
        self.lp = lp = Program(presolve="off")
        self.cuts: set[tuple[int, bytes]] = set()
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
        # total[j] is the sum of gamma a + d over the clients before j. With these prefix sums, a
        # cut needs only two entries for each run of consecutive clients.
        self.total = [lp.variable(0, 0, 0), *(lp.variable(0, -widest, widest) for _ in range(k))]

        # The star costs k. `waits[i]` stands for |a_i|.
        lp.row([(self.price, 1), *((column, 1) for column in (*self.distance, *waits))], k, k)
        for i, (a, s, d) in enumerate(zip(self.arrive, self.served, self.distance, strict=True)):
            lp.row([(waits[i], 1), (a, 1)], low=0)
            lp.row([(waits[i], 1), (a, -1)], low=0)
            lp.row([(s, 1), (a, -1)], low=0)  # (1e)
            lp.row([(self.total[i + 1], 1), (self.total[i], -1), (a, -gamma), (d, -1)], 0, 0)
            lp.row([(s, gamma - 1), (a, -gamma), (d, 1), (least[i], -1)], low=0)
            if i:
                lp.row([(s, 1), (self.served[i - 1], -1)], low=0)  # (1b)
                lp.row([(least[i - 1], 1), (least[i], -1)], low=0)
                lp.row([(s, gamma - 1), (a, -gamma), (d, -1), (least[i - 1], -1)], high=0)  # (1c)

    def solve(self) -> tuple[Floats, Floats]:
        """Solve and add cuts until none is violated.

        Returns each client's service time, and the time at which its offer becomes positive.
        """
        k = self.k
        if k >= _SEEDED_FROM:
            half = _StarProgram(k // 2, self.gamma, self.relaxed).solve()
            places = np.linspace(0, 1, k), np.linspace(0, 1, k // 2)
            self._add_violated_cuts(
                np.interp(*places, half[0]), np.interp(*places, half[1]), price=-1
            )
        while True:
            if (values := self.lp.solve()) is None or not self.lp.optimal:
                raise InternalError(f"the solver found no optimum for {k} clients")
            x = np.array(values)
            served, starts = x[self.served], x[self.arrive] + x[self.distance] / float(self.gamma)
            if not self._add_violated_cuts(served, starts, x[self.price]):
                return served, starts

    def _add_violated_cuts(self, served: Floats, starts: Floats, price: float) -> bool:
        """Add a cut for each client at whose service time the offers exceed the opening cost.

        The cut sums only the offers that are positive now. Returns whether any cut was new.
        """
        before = len(self.cuts)
        for client, time in enumerate(served):
            first = client + 1 if self.relaxed else client
            offers = float(self.gamma) * (time - starts[first:])
            offering = offers > 0
            key = client, np.packbits(offering).tobytes()
            if (
                offering.any()
                and offers[offering].sum() > price + _VIOLATION
                and key not in self.cuts
            ):
                self.cuts.add(key)
                # 1 where a run of offering clients starts, and -1 just after it ends.
                edges = np.diff(offering.astype(int), prepend=0, append=0)
                runs = [(self.total[first + at], int(edges[at])) for at in np.flatnonzero(edges)]
                own = self.served[client], self.gamma * int(offering.sum())
                self.lp.row([own, *runs, (self.price, -1)], high=0)
        return len(self.cuts) > before


def lower_bound(lp: Program) -> Number:
    """Return a lower bound on the LP's minimum that is valid even if the solver's duals are wrong.

    This is weak duality in exact arithmetic. The dual values are converted to rationals, and each
    variable's remaining reduced cost is charged at whichever of its two bounds gives less.
    """
    reduced_costs, total = [exact(cost) for cost, _, _ in lp.columns], ZERO
    for (terms, low, high), dual in zip(lp.rows, lp.highs.getSolution().row_dual, strict=True):
        side = low if dual > 0 else high
        if dual and math.isfinite(side):
            total += exact(dual) * exact(side)
            for column, coefficient in terms.items():
                reduced_costs[column] -= exact(dual) * exact(coefficient)
    for reduced_cost, (_, low, high) in zip(reduced_costs, lp.columns, strict=True):
        total += reduced_cost * exact(low if reduced_cost > 0 else high)
    return total
