"""The offline optimum: as for one-sided delay, but a group may open before its last arrival."""

from collections.abc import Sequence

from arena.model.solutions import Act, Plan
from arena.problems.facility.optimum import plan, quick_plan
from arena.problems.facility_two_sided.model import Request, Setting
from arena.toolkit.grouping.plan import SECONDS


def solve(setting: Setting, requests: Sequence[Request], *, seconds: float = SECONDS) -> Plan:
    """Return an optimal solution or, if none is proved in `seconds`, a good one and a bound."""
    return plan(setting, requests, seconds, late_rate=setting.facility_waiting)


def quick_solve(setting: Setting, requests: Sequence[Request]) -> list[Act]:
    """Return a good solution quickly, for the search."""
    return quick_plan(setting, requests, late_rate=setting.facility_waiting)
