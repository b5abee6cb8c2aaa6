"""Claims about `budgets` for two-sided facility location (Bienkowski et al. 2022, sections 2-4).

A client's budget is gamma times the time that it has waited. Its offer to a site is the budget
minus its distance to the site, if that is positive. A facility opens when the offers reach its
price. A late client connects to a facility that opened earlier, and also pays for the time since
the opening (the facility-side waiting cost).
"""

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
    """One opening of a facility. `clients` holds each of its clients with the connection time."""

    site: int
    opened: Number
    price: Number
    clients: list[tuple[Pending, Number]] = field(default_factory=list)


def facilities(instance: Instance, solution: list[Act]) -> list[Facility]:
    """Return the facilities of a two-sided solution, in the order in which they opened."""
    found = []
    latest: dict[int, Facility] = {}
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
    """Observation 4: the total cost is exactly 1 + gamma times the clients' waiting time."""
    waiting = sum((time - client.t for f in _run(evidence) for client, time in f.clients), ZERO)
    yield Equal("ALG", evidence.result.game.cost, (1 + _gamma(evidence)) * waiting)


def offers(evidence: Evidence) -> Facts:
    """The run follows Algorithm 1.

    - At no connection time do the offers to a site exceed its price.
    - When a facility opens, the offers of the clients that connect at once equal its price.
    - A late client connects when its budget equals its distance plus the facility-side waiting
      cost, and no client waits beyond that point for any open facility.
    """
    setting, gamma, run = evidence.setting, _gamma(evidence), _run(evidence)
    served = [connection for facility in run for connection in facility.clients]

    def budget_left(client: Pending, time: Number, site: int) -> Number:
        return Number(gamma * (time - client.t) - setting.metric.dist(client.at, site))

    for now in {time for _, time in served}:
        waiting = [client for client, until in served if client.t <= now <= until]
        for site, price in setting.sites(client.at for client in waiting).items():
            offered = sum((max(ZERO, budget_left(client, now, site)) for client in waiting), ZERO)
            yield AtMost(f"the sum of offers to site {site} at time {now}", offered, price)
    for facility in run:
        site, opened, paid = facility.site, facility.opened, ZERO
        for client, time in facility.clients:
            if time == opened:
                paid += budget_left(client, time, site)
            else:
                due = setting.facility_waiting * (time - opened)
                yield Equal(
                    f"the budget left to late client {client.id}",
                    budget_left(client, time, site),
                    due,
                )
        yield Equal(f"the sum of offers that opened site {site}", paid, facility.price)
        for client, time in served:
            if time > opened:
                due = setting.facility_waiting * (time - opened)
                yield AtMost(
                    f"the budget left to client {client.id}", budget_left(client, time, site), due
                )


def sensible(evidence: Evidence) -> Facts:
    """Lemma 6: the algorithm is (lambda, xi)-sensible, with xi = 1 / (gamma - (gamma - 1) lambda).

    This means that for each w > 0, at most xi * price / w clients connect to a facility during the
    interval (w, lambda w] after its opening. The bound is tightest when a connection ends the
    interval, so only those w are checked. Three values of lambda are tried from its range, which is
    1 to gamma / (gamma - 1).
    """
    gamma = _gamma(evidence)
    for share in (Number(1, 10), Number(1, 2), Number(9, 10)):
        lambda_ = 1 + share / (gamma - 1)
        xi = 1 / (gamma - (gamma - 1) * lambda_)
        for facility in _run(evidence):
            late = [
                time - facility.opened for _, time in facility.clients if time > facility.opened
            ]
            for end in late:
                count = sum(end / lambda_ < other <= end for other in late)
                what = f"the count of connections to site {facility.site} just before {end} late"
                yield AtMost(what, count, xi * facility.price * lambda_ / end)


def _two_sided(evidence: Evidence) -> bool:
    """Whether facility-side waiting has a cost."""
    return bool(evidence.setting.facility_waiting)


def _with_gamma(gamma: str) -> Callable[[Evidence], bool]:
    """Return the condition that waiting is two-sided and the algorithm runs with this gamma."""
    return lambda evidence: _two_sided(evidence) and _gamma(evidence) == exact(gamma)


_PAPER, _BUDGETS = "Bienkowski et al. 2022, ", ("budgets",)

CLAIMS = [
    cost_bound(
        "budgets-cost",
        "3.869*OPT",
        _PAPER + "Theorem 1",
        "published",
        _BUDGETS,
        applies=_with_gamma("2.868"),
        where="at gamma 2.868",
    ),
    cost_bound(
        "budgets-cost-at-2",
        "4.1192*OPT",
        _PAPER + "Corollary 11, with y_100",
        "derived",
        _BUDGETS,
        applies=_with_gamma("2"),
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
