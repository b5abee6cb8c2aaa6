"""From paging to paging with delay (Azar, Ganesh, Ge and Panigrahi 2017, Lemma 23)."""

from arena.base.numbers import ONE, ZERO, Number
from arena.engine.factory import AlgorithmSpec, load_algorithm
from arena.model.events import Signal
from arena.model.metrics import Metric, Uniform
from arena.model.pending import Pending
from arena.problems import k_server, service


class PagingReduction(service.Algorithm):
    """Pass a page to a paging algorithm each time its requests have accumulated a unit of delay.

    The requests for a page since it was last passed on form its open interval. A deadline also
    closes the interval. The servers move as those of the paging algorithm do.

    On a uniform metric its ratio is at most 6 times that of `paging`. On other metrics no bound
    holds. There a page's unit is the distance to its nearest neighbour, which on a star stands for
    its weight. It needs no clairvoyance. An event takes O(p) time, with p requests in open
    intervals.

    Args:
        paging: The `k-server` algorithm to follow: a name, `"file.py:Class"` or a class.

    References:
        Azar, Ganesh, Ge and Panigrahi 2017, Lemma 23 and Theorem 24.

    Examples:
        The request waits for one unit of delay, and then its page is fetched at cost 1.

        >>> import arena
        >>> setting = {"metric": {"kind": "uniform", "n": 3}, "servers": [0, 1]}
        >>> requests = [{"t": 0, "at": 2}]
        >>> data = {"problem": "service", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "paging-reduction")
        >>> print(result.alg, result.opt)
        2 1
    """

    designed_for = {"metric": "uniform", "clairvoyant": False}

    def __init__(self, paging: AlgorithmSpec = "lru") -> None:
        self.paging = load_algorithm("k-server", paging)

    def start(self, view: service.View) -> None:
        setting = k_server.Setting(view.setting.metric, view.setting.servers)
        self.game = self.paging.game(setting, view.coin)
        self.play(view, Signal.START)
        # The requests of each page's open interval. Requests that have been served still count, so
        # that the sequence of pages depends on the input alone.
        self.interval: dict[int, list[Pending]] = {}
        self.unit: dict[int, Number] = {}

    def on_event(self, view: service.View) -> None:
        for request in view.arrived:
            if request.at not in self.unit:
                self.unit[request.at] = unit_of(view.setting.metric, request.at)
            self.interval.setdefault(request.at, []).append(request)
        for page, requests in list(self.interval.items()):
            delay = sum(map(view.gathered, requests), ZERO)
            if delay >= self.unit[page] or any(map(view.is_due, requests)):
                del self.interval[page]
                view.trace("page", page=page, time=view.now)
                self.play(view, k_server.Request(page))
        for page in {request.at for request in view.arrived} & self.interval.keys():
            view.wake_when(self.interval[page], self.unit[page])

    def play(self, view: service.View, event: k_server.Request | Signal) -> None:
        """Pass an event to the paging algorithm, and copy its moves."""
        self.game.acts = []
        self.game.step(event)
        if fault := self.game.fault:
            raise RuntimeError(
                f"the paging algorithm {self.paging.name}: {fault.kind}: {fault.cause}"
            )
        acts, self.game.acts = self.game.acts, None
        for act in acts:
            view.move(*act.action[1:])


def unit_of(metric: Metric, page: int) -> Number:
    """Return the amount of delay that closes an interval of this page."""
    if isinstance(metric, Uniform):
        return ONE
    return min(
        (metric.dist(page, other) for other in range(metric.n) if other != page), default=ONE
    )
