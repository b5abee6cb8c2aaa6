"""Matching by budget sufficiency alone: Schmidt 2021, section 3.2, without its second rule."""

import heapq
from typing import Any

from arena.base.fields import Field
from arena.base.numbers import Number
from arena.model.pending import Pending
from arena.problems import matching


class Greedy(matching.Algorithm):
    """Match two requests as soon as their budgets together cover their distance.

    A budget is `alpha` times the time waited. Pairs that are ripe at one instant go in the order
    in which they became so, then by the lowest ids. O(p log p) an arrival, with p pending.
    """

    def __init__(self, alpha: Any = "1/2") -> None:
        self.alpha = Field(alpha, "alpha").number(above=0)
        self.pairs: list[tuple[Number, Pending, Pending]] = []

    def ripe(self, p: Pending, q: Pending, distance: Number) -> Number:
        """The first time at which p and the later q may be matched. They stay ripe."""
        sufficient = (distance / self.alpha + p.t + q.t) / 2
        return max(sufficient, q.t)

    def on_event(self, view: matching.View) -> None:
        for q in view.arrived:
            for p in view.pending:
                if p.id < q.id:
                    heapq.heappush(self.pairs, (self.ripe(p, q, view.dist(p.at, q.at)), p, q))
        while self.pairs:
            ripe, p, q = self.pairs[0]
            if view.is_pending(p) and view.is_pending(q):
                if view.now < ripe:
                    return view.wake_at(ripe)
                view.match(p, q)
            heapq.heappop(self.pairs)
