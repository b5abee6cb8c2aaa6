"""The offline optimum: the cheapest way to group the requests, each group at one site and time."""

from collections.abc import Sequence

from arena.base.numbers import Number
from arena.model.solutions import Act, Plan
from arena.model.timed import arrived_by
from arena.problems.facility.model import Request, Setting
from arena.toolkit.grouping.model import GroupingInstance, Item
from arena.toolkit.grouping.plan import SECONDS, by_purchase, choose


def solve(setting: Setting, requests: Sequence[Request], *, seconds: float = SECONDS) -> Plan:
    return plan(setting, requests, seconds, late=None)


def plan(
    setting: Setting, requests: Sequence[Request], seconds: float, late: Number | None
) -> Plan:
    """`late` is the rate at which a request pays for a facility that opened before it came."""
    sites, dist = setting.sites(request.at for request in requests), setting.metric.dist
    items = {site: Item(price) for site, price in sites.items()}
    task = GroupingInstance(
        requests, items, lambda at: {site: dist(at, site) for site in sites}, late
    )
    choices, lower = choose(task, seconds)
    arrived = arrived_by(requests)
    acts = []
    for (site, time), served in by_purchase(choices).items():
        acts.append(Act(arrived[time], None, ("open", site)))
        acts += [Act(arrived[max(time, requests[j].t)], None, ("connect", j, site)) for j in served]
    return Plan(sorted(acts, key=lambda act: act.after), lower)
