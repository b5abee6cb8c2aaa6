"""The offline optimum: the cheapest partition into groups, each served at one site and time."""

from collections.abc import Sequence

from arena.base.numbers import Number
from arena.model.solutions import Act, Plan
from arena.model.timed import arrived_by
from arena.problems.facility.model import Request, Setting
from arena.toolkit.grouping.model import Choice, GroupingInstance, Item
from arena.toolkit.grouping.plan import SECONDS, by_purchase, solve_grouping
from arena.toolkit.grouping.subsets import by_subsets
from arena.toolkit.grouping.swapping import by_swaps

# The limits of `quick_plan`: on the requests of the exact dynamic program, on the table of the
# heuristic, and on the time of the full solver, which takes over beyond that.
_MAX_FOR_SUBSETS = 11
_MAX_CELLS_FOR_SWAPS = 1_000_000
_QUICK_SECONDS = 2


def solve(setting: Setting, requests: Sequence[Request], *, seconds: float = SECONDS) -> Plan:
    """Return an optimal solution or, if none is proved in `seconds`, a good one and a bound."""
    return plan(setting, requests, seconds, late_rate=None)


def quick_solve(setting: Setting, requests: Sequence[Request]) -> list[Act]:
    """Return a good solution quickly, for the search."""
    return quick_plan(setting, requests, late_rate=None)


def plan(
    setting: Setting, requests: Sequence[Request], seconds: float, late_rate: Number | None
) -> Plan:
    """Solve one-sided or two-sided facility location as a grouping problem.

    `late_rate` is what a request pays for each unit of time between the opening of a facility and
    its own later arrival. It is None if a request cannot use a facility that opened earlier.
    """
    choices, lower = solve_grouping(_grouping(setting, requests, late_rate), seconds)
    return Plan(_actions(requests, choices), lower)


def quick_plan(
    setting: Setting, requests: Sequence[Request], late_rate: Number | None
) -> list[Act]:
    """As `plan`, but beyond a few requests the solution comes from a heuristic."""
    grouping = _grouping(setting, requests, late_rate)
    if len(requests) <= _MAX_FOR_SUBSETS:
        return _actions(requests, by_subsets(grouping))
    if len(grouping.items) * len(requests) ** 2 > _MAX_CELLS_FOR_SWAPS:
        return _actions(requests, solve_grouping(grouping, _QUICK_SECONDS)[0])
    return _actions(requests, by_swaps(grouping))


def _grouping(
    setting: Setting, requests: Sequence[Request], late_rate: Number | None
) -> GroupingInstance:
    sites, dist = setting.sites(request.at for request in requests), setting.metric.dist
    items = {site: Item(price) for site, price in sites.items()}
    return GroupingInstance(
        requests, items, lambda at: {site: dist(at, site) for site in sites}, late_rate
    )


def _actions(requests: Sequence[Request], choices: list[Choice]) -> list[Act]:
    arrived = arrived_by(requests)
    acts = []
    for (site, time), served in by_purchase(choices).items():
        acts.append(Act(arrived[time], None, ("open", site)))
        acts += [Act(arrived[max(time, requests[j].t)], None, ("connect", j, site)) for j in served]
    return sorted(acts, key=lambda act: act.after)
