"""The offline optimum: the cheapest partition into groups, each served at one site and time."""

from collections.abc import Sequence

from arena.base.numbers import Number
from arena.model.solutions import Act, Plan
from arena.model.timed import arrived_by
from arena.problems.facility.model import Request, Setting
from arena.toolkit.grouping.model import GroupingInstance, Item
from arena.toolkit.grouping.plan import SECONDS, by_purchase, solve_grouping


def solve(setting: Setting, requests: Sequence[Request], *, seconds: float = SECONDS) -> Plan:
    """Return an optimal solution or, if none is proved in `seconds`, a good one and a bound."""
    return plan(setting, requests, seconds, late_rate=None)


def plan(
    setting: Setting, requests: Sequence[Request], seconds: float, late_rate: Number | None
) -> Plan:
    """Solve one-sided or two-sided facility location as a grouping problem.

    `late_rate` is what a request pays for each unit of time between the opening of a facility and
    its own later arrival. It is None if a request cannot use a facility that opened earlier.
    """
    sites, dist = setting.sites(request.at for request in requests), setting.metric.dist
    items = {site: Item(price) for site, price in sites.items()}
    grouping = GroupingInstance(
        requests, items, lambda at: {site: dist(at, site) for site in sites}, late_rate
    )
    choices, lower = solve_grouping(grouping, seconds)
    arrived = arrived_by(requests)
    acts = []
    for (site, time), served in by_purchase(choices).items():
        acts.append(Act(arrived[time], None, ("open", site)))
        acts += [Act(arrived[max(time, requests[j].t)], None, ("connect", j, site)) for j in served]
    return Plan(sorted(acts, key=lambda act: act.after), lower)
