"""The offline optimum: as for one-sided delay, but a group may open before its last arrival."""

from collections.abc import Sequence

from arena.batching.plan import SECONDS
from arena.problems.facility.optimum import plan
from arena.problems.facility_two_sided.model import Request, Setting
from arena.solutions import Plan


def solve(setting: Setting, requests: Sequence[Request], *, seconds: float = SECONDS) -> Plan:
    return plan(setting, requests, seconds, late=setting.facility_waiting)
