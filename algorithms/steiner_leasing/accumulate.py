"""Accumulate-and-lease-greedily, exactly as printed (Schmidt 2021, Algorithm 1 of chapter 4)."""

from collections import defaultdict

from algorithms.steiner_leasing.periods import Ledger, in_period, usable_kinds
from arena.base.numbers import Number, ceil_log
from arena.problems import steiner_leasing


class Accumulate(steiner_leasing.Algorithm):
    """Take the longest lease that enough nearby requests of the same class have paid for.

    Theorem 4.1 says that it is O(L log k)-competitive, but its ratio can grow like k. A request
    takes O(L (k + p)), with p requests of one class in the longest period.
    """

    def start(self, view: steiner_leasing.View) -> None:
        self.ledger = Ledger(usable_kinds(view.setting), view.setting.root)
        self.of_class: dict[int, list[steiner_leasing.Request]] = defaultdict(list)

    def on_event(self, view: steiner_leasing.View) -> None:
        ledger, kinds, at = self.ledger, self.ledger.kinds, view.request.at
        ledger.expire(view.now)
        if not ledger.nearest(view, 0)[0]:
            return
        for level in reversed(range(len(kinds))):
            distance, node = ledger.nearest(view, level)
            its_class = ceil_log(distance)
            recent = in_period(self.of_class[its_class], kinds[level], view.now)
            neighbours = [q for q in recent if view.dist(at, q.at) <= Number(2) ** (its_class - 2)]
            if len(neighbours) * kinds[0].cost >= kinds[level].cost or level == 0:
                ledger.lease(view, at, node, level)
                self.of_class[its_class].append(view.request)
                return view.trace("lease", to=node, level=level)
