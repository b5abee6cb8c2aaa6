"""Matching by budget sufficiency alone: Schmidt 2021, section 3.2, without its second rule."""

import heapq
from typing import Any

from arena.base.fields import Field
from arena.base.numbers import Number
from arena.model.pending import Pending
from arena.problems import matching


class Greedy(matching.Algorithm):
    """Match two requests as soon as their budgets together cover their distance.

    A request's budget is `alpha` times the time it has waited. Pairs that can be matched at the
    same instant go in the order in which they became ready, and then by the lowest ids. This is
    `budget-balance` without its balance condition, and no bound is claimed for it. An arrival takes
    O(p log p) time, with p pending requests.

    Args:
        alpha: The rate at which a budget grows with waiting time, an exact number above 0.

    References:
        Schmidt 2021, section 3.2, without its second rule.

    Examples:
        Both requests wait for 2 time units, until their budgets cover the distance 2.

        >>> import arena
        >>> setting = {"metric": {"kind": "line", "points": [0, 2]}}
        >>> requests = [{"t": 0, "at": 0}, {"t": 0, "at": 1}]
        >>> data = {"problem": "matching", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "greedy")
        >>> print(result.alg, result.opt)
        6 2
    """

    def __init__(self, alpha: Any = "1/2") -> None:
        self.alpha = Field(alpha, "alpha").number(above=0)
        # A heap of all pairs, by the time from which they may be matched.
        self.pairs: list[tuple[Number, Pending, Pending]] = []

    def ripe(self, p: Pending, q: Pending, distance: Number) -> Number:
        """Return the time from which `p` and the later request `q` may be matched."""
        sufficient = (distance / self.alpha + p.t + q.t) / 2
        return max(sufficient, q.t)

    def on_event(self, view: matching.View) -> None:
        for q in view.arrived:
            for p in view.pending:
                if p.id < q.id:
                    heapq.heappush(self.pairs, (self.ripe(p, q, view.dist(p.at, q.at)), p, q))
        while self.pairs:
            ready, p, q = self.pairs[0]
            if view.is_pending(p) and view.is_pending(q):
                if view.now < ready:
                    view.wake_at(ready)
                    return
                view.match(p, q)
            heapq.heappop(self.pairs)
