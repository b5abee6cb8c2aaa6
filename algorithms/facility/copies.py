"""From two-sided to one-sided delay (Bienkowski et al. 2022, Algorithm 2)."""

from dataclasses import dataclass, field
from itertools import count
from typing import Any

from algorithms.simulation import Simulation
from arena import InputError, Unsupported
from arena.base.fields import Field
from arena.base.numbers import Number
from arena.engine.factory import AlgorithmSpec, load_algorithm
from arena.model.delays import LINEAR
from arena.problems import facility, facility_two_sided


@dataclass
class Original:
    """A facility of the two-sided algorithm, and the copies of it that are still to open.

    Attributes:
        site: Where it is.
        opened: When it opened.
        price: Its opening cost.
        times: When its remaining copies open.
        scheduled: Whether the first copy has opened, which fixes `times`. Until then, `times` holds
            only the provisional time of the first copy.
        clients: The clients that the two-sided algorithm has connected to it, and that wait for the
            next copy.
    """

    site: int
    opened: Number
    price: Number
    times: list[Number]
    scheduled: bool = False
    clients: list[int] = field(default_factory=list)


class Copies(facility.Algorithm):
    """Follow a two-sided algorithm, and serve its late connections from copies of the facility.

    A two-sided algorithm may connect a client to a facility that opened earlier, which this problem
    forbids. So each facility is opened again at geometrically growing intervals, and a late client
    waits for the next such copy.

    The two-sided algorithm must be (`lambda`, `xi`)-sensible: for each w, at most xi * price / w
    clients connect to a facility between w and lambda * w after it opens. With the defaults this is
    O(log n / log log n)-competitive for n clients. Each request's waiting cost must equal its
    waiting time. An event takes the time of the two-sided algorithm, plus a step for each facility
    with copies still to open.

    Args:
        gamma: The `gamma` of `budgets`, above 1. Other algorithms do not use it.
        lambda_: The `lambda` for which the algorithm is sensible, above 1. In `params` and on the
            command line its name is `lambda`. Without `xi` it must be below gamma / (gamma - 1).
        skip_empty: Do not open a copy for which no client waits. As printed, every copy opens.
        algorithm: The `facility-two-sided` algorithm: a name, `"file.py:Class"` or a class.
        xi: The `xi` for which the algorithm is sensible, at least 1. It is required, except for
            `budgets`, where Lemma 6 gives it.

    References:
        Bienkowski et al. 2022, Algorithm 2 and Theorem 2.

    Examples:
        The client waits for 2 time units, and then a facility opens at cost 4.

        >>> import arena
        >>> setting = {"metric": {"kind": "line", "points": [0]}, "opening": 4}
        >>> requests = [{"t": 0, "at": 0}]
        >>> params = {"skip_empty": True}
        >>> data = {"problem": "facility", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "copies", params=params)
        >>> print(result.alg, result.opt)
        6 4
    """

    designed_for = {"waiting": "linear"}

    def __init__(
        self,
        gamma: Any = 2,
        lambda_: Any = "3/2",
        skip_empty: Any = False,
        algorithm: AlgorithmSpec = "budgets",
        xi: Any = None,
    ) -> None:
        gamma = Field(gamma, "gamma").number(above=1)
        lambda_ = Field(lambda_, "lambda").number(above=1)
        is_budgets = algorithm == "budgets"
        params = {"gamma": gamma} if is_budgets else {}
        self.inner = load_algorithm("facility-two-sided", algorithm, params)
        if xi is not None:
            xi = Field(xi, "xi").number(least=1)
        elif not is_budgets:
            raise InputError("give `xi` and `lambda`, for which this algorithm is sensible")
        elif lambda_ >= gamma / (gamma - 1):
            raise InputError(f"lambda: must be below gamma / (gamma - 1), found {lambda_}")
        else:
            xi = 1 / (gamma - (gamma - 1) * lambda_)  # Lemma 6.
        # The factor in the bound on the number of clients that connect after the first copy.
        self.late_factor: Number = lambda_ * xi / (lambda_ - 1)
        self.skip_empty = Field(skip_empty, "skip_empty").flag()

    def start(self, view: facility.View) -> None:
        setting = facility_two_sided.Setting(view.setting.metric, view.setting.opening)
        referee = self.inner.problem.referee(setting)
        self.simulation = Simulation(self.inner.name, referee, self.inner.new(), view.coin)
        self.latest: dict[int, Original] = {}  # The most recent facility at each site.
        self.active: list[Original] = []  # The facilities with copies still to open.

    def on_event(self, view: facility.View) -> None:
        if any(q.deadline is not None or q.delay != LINEAR for q in view.arrived):
            raise Unsupported("copies needs requests whose waiting cost is their waiting time")
        for action in self.simulation.catch_up(view):
            if action[0] == "open":
                self.open_original(view, action[1])
            else:
                self.connect(view, action[1], self.latest[action[2]])
        for original in self.active:
            if original.times[0] == view.now:
                self.open_copy(view, original)
        self.active = [original for original in self.active if original.times]
        if self.active:
            view.wake_at(min(original.times[0] for original in self.active))

    def open_original(self, view: facility.View, site: int) -> None:
        """Open a facility that the two-sided algorithm has opened, and plan its first copy."""
        view.open(site)
        price = view.setting.price(site) or Number(0)
        original = self.latest[site] = Original(site, view.now, price, times=[])
        if price:
            original.times.append(view.now + price)
            self.active.append(original)

    def connect(self, view: facility.View, client: int, original: Original) -> None:
        """Connect the client if the facility has just opened, or else queue it for a copy."""
        if view.now == original.opened:
            view.connect(client, original.site)
            return
        if not original.times:
            raise RuntimeError(f"{self.inner.name} connects too late to be as sensible as stated")
        original.clients.append(client)
        if not original.scheduled:
            # The more clients wait, the earlier the first copy opens.
            first_copy = original.opened + original.price / len(original.clients)
            original.times = [max(view.now, first_copy)]

    def open_copy(self, view: facility.View, original: Original) -> None:
        """Open the next copy for the waiting clients. The first copy schedules all the others."""
        original.times.pop(0)
        if not original.scheduled:
            first = view.now - original.opened
            clients = self.late_factor * original.price / first
            # The paper's ratio sqrt(log n) is irrational, and any ratio above 1 is valid. So round
            # it up to a multiple of 1/8, and to at least 9/8.
            ratio = Number(next(m for m in count(9) if 2 ** (m * m) >= clients**64), 8)
            copies = next(i for i in count(1) if ratio**i > clients)
            original.times = [original.opened + first * ratio**i for i in range(1, copies + 1)]
            original.scheduled = True
            where = original.site, original.opened
            view.trace("schedule", facility=where, clients=clients, ratio=ratio, copies=copies)
        if original.clients or not self.skip_empty:
            view.open(original.site)
        while original.clients:
            view.connect(original.clients.pop(0), original.site)
