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
    """A facility of the two-sided algorithm, and the copies of it that are still to open."""

    site: int
    opened: Number
    price: Number
    times: list[Number]
    scheduled: bool = False  # Until then, `times` is a guess at the first copy.
    clients: list[int] = field(default_factory=list)  # Connected there, but not yet here.


class Copies(facility.Algorithm):
    """Follow a two-sided algorithm, and serve its late connections from copies of the facility.

    The algorithm must be (`lambda`, `xi`)-sensible. By default it is `budgets` with this `gamma`,
    for which Lemma 6 gives `xi`. It is O(log n / log log n)-competitive for n clients (Theorem 2).
    As printed, a copy opens even if nobody needs it, unless `skip_empty` is set. An event takes
    the time of the two-sided algorithm, and a step for each facility with copies still to open.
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
        growth, stretch = (
            Field(gamma, "gamma").number(above=1),
            Field(lambda_, "lambda").number(above=1),
        )
        ours = algorithm == "budgets"
        self.inner = load_algorithm(
            "facility-two-sided", algorithm, {"gamma": growth} if ours else {}
        )
        if xi is None and not ours:
            raise InputError("give `xi` and `lambda`, for which this algorithm is sensible")
        if xi is None and stretch >= growth / (growth - 1):
            raise InputError(f"lambda: must be below gamma / (gamma - 1), found {stretch}")
        crowd = (
            1 / (growth - (growth - 1) * stretch) if xi is None else Field(xi, "xi").number(least=1)
        )
        self.spread = stretch * crowd / (stretch - 1)
        self.skip_empty = Field(skip_empty, "skip_empty").flag()

    def start(self, view: facility.View) -> None:
        setting = facility_two_sided.Setting(view.setting.metric, view.setting.opening)
        referee = self.inner.problem.referee(setting)
        self.simulation = Simulation(self.inner.name, referee, self.inner.new(), view.coin)
        self.latest: dict[int, Original] = {}
        self.active: list[Original] = []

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
        view.open(site)
        price = view.setting.price(site) or Number(0)
        self.latest[site] = Original(site, view.now, price, [view.now + price] if price else [])
        self.active += [self.latest[site]] * bool(price)

    def connect(self, view: facility.View, client: int, original: Original) -> None:
        if view.now == original.opened:
            return view.connect(client, original.site)
        if not original.times:
            raise RuntimeError(f"{self.inner.name} connects too late to be as sensible as stated")
        original.clients.append(client)
        if not original.scheduled:
            original.times = [
                max(view.now, original.opened + original.price / len(original.clients))
            ]

    def open_copy(self, view: facility.View, original: Original) -> None:
        original.times.pop(0)
        if not original.scheduled:
            first = view.now - original.opened
            clients = self.spread * original.price / first
            # The paper's sqrt(log n) is irrational. Any ratio above 1 is valid; this one is close.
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
