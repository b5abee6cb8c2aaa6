"""Online service by levels (Touitou 2023): deciding when a service starts.

The services themselves are in `levels_deadlines` (Algorithm 1) and `levels_delay` (Algorithm 2).
"""

from algorithms.service.levels_deadlines import upon_deadline
from algorithms.service.levels_delay import upon_critical
from algorithms.service.levels_forwarding import time_of_residual, total_residual
from algorithms.service.levels_state import LevelsState, power
from arena import Unsupported
from arena.base.numbers import Number, floor_log
from arena.model.clairvoyance import require_clairvoyance
from arena.model.pending import Pending
from arena.problems import service


class Levels(service.Algorithm):
    """Tour the requests of low level within a budget, and raise the level of those left out.

    A request's adjusted level is the larger of its level and the logarithm of its distance to the
    server. A service starts when a request is due, or when the requests up to some adjusted level i
    have 2^i of delay that no service has paid for. A service of level L considers the requests of
    adjusted level at most L, and tours the most urgent ones on a budget of O(2^L).

    It is deterministic and O(log min(n, m))-competitive for m requests on any metric of n points.
    It needs a clairvoyant setting with one server. The requests must all have deadlines or all have
    delay functions, and the first request decides which. It looks only at the start and at the
    points requested so far. With p such points a service takes O(p^2 log p) time; with delay, each
    round of forwarding time takes that long.

    References:
        Touitou 2023, Algorithm 1 (Theorem 3.1), Algorithm 2 (Theorem A.1) and Appendix B.

    Examples:
        The server tours a single request at distance 3, returns, and then moves there.

        >>> import arena
        >>> setting = {"metric": {"kind": "line", "points": [0, 3]}, "servers": [0]}
        >>> requests = [{"t": 0, "at": 1, "deadline": 2}]
        >>> data = {"problem": "service", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "levels")
        >>> print(result.alg, result.opt)
        9 3
    """

    designed_for = {"k": 1, "waiting": "either"}

    def start(self, view: service.View) -> None:
        if view.setting.k != 1:
            raise Unsupported(f"levels moves one server, but the setting has {view.setting.k}")
        require_clairvoyance(view.setting, "levels")
        self.with_deadlines: bool | None = None
        self.state = LevelsState(view.servers[0])

    def on_event(self, view: service.View) -> None:
        for request in view.arrived:
            self.check_same_kind(request)
        self.state.upon_requests(view)
        if self.with_deadlines:
            while due := [request for request in view.pending if view.is_due(request)]:
                upon_deadline(view, self.state, due[0])
            return
        # A move changes the adjusted levels, so another level may be critical at once.
        while critical := self.critical_levels(view):
            upon_critical(view, self.state, max(critical))
        if (time := self.next_critical(view)) is not None:
            view.wake_at(time)

    def check_same_kind(self, request: Pending) -> None:
        """Raise `Unsupported` if the requests mix deadlines with delay functions."""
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
        """Return some of the critical levels, always including the highest.

        Level i is critical if the requests of adjusted level at most i have a total residual delay
        of at least 2^i.
        """
        critical = []
        for level, entries in self.state.up_to_each_level(view):
            residual = total_residual(entries, view.now)
            if residual >= power(level):
                critical.append(floor_log(residual))
        return critical

    def next_critical(self, view: service.View) -> Number | None:
        """Return when a level next becomes critical, or None if no request is tracked."""
        first = None
        for level, entries in self.state.up_to_each_level(view):
            if first is None or total_residual(entries, first) > power(level):
                first = time_of_residual(entries, power(level), view.now)
        return first
