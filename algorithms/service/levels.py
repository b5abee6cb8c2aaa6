"""Online service by levels (Touitou 2023): when a service starts.

What it does is in `levels_deadlines` (Algorithm 1) and `levels_delay` (Algorithm 2).
"""

from algorithms.service.levels_books import Books, power
from algorithms.service.levels_deadlines import upon_deadline
from algorithms.service.levels_delay import upon_critical
from algorithms.service.levels_forwarding import time_of_residual, total_residual
from arena import Unsupported
from arena.base.numbers import Number, floor_log
from arena.model.clairvoyance import require_clairvoyance
from arena.model.pending import Pending
from arena.problems import service


class Levels(service.Algorithm):
    """Tour the requests of low level on a budget, and raise the level of those left out.

    Deterministic, for one server on any metric, and O(log min(n, m))-competitive. The first
    request decides between deadlines and delay. It looks only at the start and at the points
    requested so far (Appendix B). With p of those a service takes O(p^2 log p), and for delay
    that much in each round of forwarding time.
    """

    designed_for = {"k": 1, "waiting": "either"}

    def start(self, view: service.View) -> None:
        if view.setting.k != 1:
            raise Unsupported(f"levels moves one server, but the setting has {view.setting.k}")
        require_clairvoyance(view.setting, "levels")
        self.with_deadlines: bool | None = None
        self.books = Books(view.servers[0])

    def on_event(self, view: service.View) -> None:
        for request in view.arrived:
            self.refuse_a_mix(request)
        self.books.upon_requests(view)
        if self.with_deadlines:
            while due := [request for request in view.pending if view.is_due(request)]:
                upon_deadline(view, self.books, due[0])
            return
        # A move changes the adjusted levels, so another level may be critical at once.
        while critical := self.critical_levels(view):
            upon_critical(view, self.books, max(critical))
        if (time := self.next_critical(view)) is not None:
            view.wake_at(time)

    def refuse_a_mix(self, request: Pending) -> None:
        has_deadline = request.deadline is not None
        if self.with_deadlines is None:
            self.with_deadlines = has_deadline
        if has_deadline != self.with_deadlines:
            with_one, without = (request.id, 0) if has_deadline else (0, request.id)
            raise Unsupported(
                f"levels takes deadlines or delay, not a mix: request {with_one} has a deadline, "
                f"and request {without} has a delay function"
            )

    def critical_levels(self, view: service.View) -> list[int]:
        """Levels i up to which the residual delay is at least 2^i. The highest is among them."""
        return [
            floor_log(residual)
            for level, entries in self.books.up_to_each_level(view)
            if (residual := total_residual(entries, view.now)) >= power(level)
        ]

    def next_critical(self, view: service.View) -> Number | None:
        first = None
        for level, entries in self.books.up_to_each_level(view):
            if first is None or total_residual(entries, first) > power(level):
                first = time_of_residual(entries, power(level), view.now)
        return first
