"""Deterministic matching with delays (Schmidt 2021, section 3.2)."""

from typing import Any

from algorithms.matching.greedy import Greedy
from arena.base.fields import Field
from arena.base.numbers import Number
from arena.model.pending import Pending


class BudgetBalance(Greedy):
    """Match two requests as soon as their budgets cover their distance and are balanced.

    A request's budget is `alpha` times the time it has waited. Two budgets are balanced if neither
    is more than `beta` times the other.

    At the defaults it is O(m^2.46)-competitive for m pairs. An arrival takes O(p log p) time, with
    p pending requests.

    Args:
        alpha: The rate at which a budget grows with waiting time, an exact number above 0.
        beta: The largest allowed ratio of the two budgets, an exact number above 1.

    References:
        Schmidt 2021, section 3.2 and Theorem 3.1.

    Examples:
        The budgets cover the distance at time 5, but are not balanced until time 10.

        >>> import arena
        >>> setting = {"metric": {"kind": "line", "points": [0, 2]}}
        >>> requests = [{"t": 0, "at": 0}, {"t": 5, "at": 1}]
        >>> data = {"problem": "matching", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "budget-balance")
        >>> print(result.alg, result.opt)
        17 7
    """

    def __init__(self, alpha: Any = "1/2", beta: Any = 2) -> None:
        super().__init__(alpha)
        self.beta = Field(beta, "beta").number(above=1)

    def ripe(self, p: Pending, q: Pending, distance: Number) -> Number:
        sufficient = super().ripe(p, q, distance)
        # From then on the earlier request has waited at most beta times as long as the later.
        balanced = q.t + (q.t - p.t) / (self.beta - 1)
        return max(sufficient, balanced)
