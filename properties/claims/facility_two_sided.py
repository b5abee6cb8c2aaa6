"""`budgets` for two-sided facility location (Bienkowski et al. 2022, sections 2 to 4)."""

from collections.abc import Callable
from dataclasses import dataclass, field

from arena.base.fields import Field
from arena.base.numbers import ZERO, Number, exact
from arena.model.instance import Instance
from arena.model.pending import Pending
from arena.model.solutions import Act
from properties.claims.claim import AtMost, Claim, Equal, Facts, cost_bound
from properties.claims.evidence import Evidence
from properties.claims.waiting import steps


@dataclass
class Facility:
    site: int
    opened: Number
    price: Number
    clients: list[tuple[Pending, Number]] = field(default_factory=list)  # With their times.


def facilities(instance: Instance, solution: list[Act]) -> list[Facility]:
    """The facilities of a two-sided solution, in the order in which they opened."""
    found, latest = [], dict[int, Facility]()
    for step in steps(instance, solution):
        site = step.act.action[-1]
        if step.served:
            latest[site].clients.append((step.served[0], step.time))
        else:
            latest[site] = Facility(site, step.time, step.price)
            found.append(latest[site])
    return found


def _gamma(evidence: Evidence) -> Number:
    return Field(evidence.factory.params.get("gamma", "717/250")).number()


def _run(evidence: Evidence) -> list[Facility]:
    return facilities(evidence.instance, evidence.result.solution)


def budgets_pay_for_all(evidence: Evidence) -> Facts:
    waiting = sum((time - client.t for f in _run(evidence) for client, time in f.clients), ZERO)
    yield Equal("ALG", evidence.result.game.cost, (1 + _gamma(evidence)) * waiting)


def offers(evidence: Evidence) -> Facts:
    setting, gamma, run = evidence.setting, _gamma(evidence), _run(evidence)
    served = [connection for facility in run for connection in facility.clients]

    def spare(client: Pending, time: Number, site: int) -> Number:
        return Number(gamma * (time - client.t) - setting.metric.dist(client.at, site))

    for now in {time for _, time in served}:
        waiting = [client for client, until in served if client.t <= now <= until]
        for site, price in setting.sites(client.at for client in waiting).items():
            offered = sum((max(ZERO, spare(client, now, site)) for client in waiting), ZERO)
            yield AtMost(f"the sum of offers to site {site} at time {now}", offered, price)
    for facility in run:
        site, opened, paid = facility.site, facility.opened, ZERO
        for client, time in facility.clients:
            if time == opened:
                paid += spare(client, time, site)
            else:
                due = setting.facility_waiting * (time - opened)
                yield Equal(
                    f"the budget left to late client {client.id}", spare(client, time, site), due
                )
        yield Equal(f"the sum of offers that opened site {site}", paid, facility.price)
        for client, time in served:
            if time > opened:
                due = setting.facility_waiting * (time - opened)
                yield AtMost(
                    f"the budget left to client {client.id}", spare(client, time, site), due
                )


def sensible(evidence: Evidence) -> Facts:
    """The count in (w, lambda w] is largest, against its limit, when a connection ends the span."""
    gamma = _gamma(evidence)
    for share in (Number(1, 10), Number(1, 2), Number(9, 10)):
        stretch = 1 + share / (gamma - 1)
        crowd = 1 / (gamma - (gamma - 1) * stretch)
        for facility in _run(evidence):
            late = [
                time - facility.opened for _, time in facility.clients if time > facility.opened
            ]
            for end in late:
                count = sum(end / stretch < other <= end for other in late)
                what = f"the count of connections to site {facility.site} just before {end} late"
                yield AtMost(what, count, crowd * facility.price * stretch / end)


def _two_sided(evidence: Evidence) -> bool:
    return bool(evidence.setting.facility_waiting)


def _at(gamma: str) -> Callable[[Evidence], bool]:
    return lambda evidence: _two_sided(evidence) and _gamma(evidence) == exact(gamma)


_PAPER, _BUDGETS = "Bienkowski et al. 2022, ", ("budgets",)

CLAIMS = [
    cost_bound(
        "budgets-cost",
        "3.869*OPT",
        _PAPER + "Theorem 1",
        "published",
        _BUDGETS,
        applies=_at("2.868"),
        where="at gamma 2.868",
    ),
    cost_bound(
        "budgets-cost-at-2",
        "4.1192*OPT",
        _PAPER + "Corollary 11, with y_100",
        "derived",
        _BUDGETS,
        applies=_at("2"),
        where="at gamma 2",
    ),
    Claim(
        "budgets-pay",
        "ALG = (1 + gamma) * the clients' waiting",
        _PAPER + "Observation 4",
        "published",
        _BUDGETS,
        budgets_pay_for_all,
    ),
    Claim(
        "offers",
        "offers never exceed a price and meet it at an opening; a late client's budget is exact",
        _PAPER + "Algorithm 1",
        "derived",
        _BUDGETS,
        offers,
    ),
    Claim(
        "sensible",
        "at most xi * price / w clients connect from w to lambda w after an opening",
        _PAPER + "Lemma 6",
        "published",
        _BUDGETS,
        sensible,
        applies=_two_sided,
    ),
]
