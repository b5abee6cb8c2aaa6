"""Deterministic matching with delays (Schmidt 2021, section 3.2)."""

from typing import Any

from algorithms.matching.greedy import Greedy
from arena.base.fields import Field
from arena.base.numbers import Number
from arena.model.pending import Pending


class BudgetBalance(Greedy):
    """Match two requests as soon as their budgets cover their distance and are balanced.

    Balanced means that neither is more than `beta` times the other. At the defaults it is
    O(m^2.46)-competitive for m pairs (Theorem 3.1). O(p log p) an arrival, with p pending.
    """

    def __init__(self, alpha: Any = "1/2", beta: Any = 2) -> None:
        super().__init__(alpha)
        self.beta = Field(beta, "beta").number(above=1)

    def ripe(self, p: Pending, q: Pending, distance: Number) -> Number:
        sufficient = super().ripe(p, q, distance)
        # From then on the earlier request has waited at most beta times as long as the later.
        balanced = q.t + (q.t - p.t) / (self.beta - 1)
        return max(sufficient, balanced)
