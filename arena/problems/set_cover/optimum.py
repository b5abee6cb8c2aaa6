"""The offline optimum of set cover, computed as facility location with free edges."""

from collections.abc import Sequence

from arena.model.solutions import Act, Plan
from arena.problems.nonmetric_facility import optimum as facility
from arena.problems.nonmetric_facility.model import Request as Client
from arena.problems.set_cover.model import Request, Setting
from arena.toolkit.covering.choice import SECONDS


def solve(setting: Setting, requests: Sequence[Request], seconds: float = SECONDS) -> Plan:
    """Return the best solution found within `seconds`, and a lower bound unless it is optimal."""
    acts, lower = facility.solve(setting.graph, [Client(r.element) for r in requests], seconds)
    bought = [Act(a.after, None, ("buy", a.action[1])) for a in acts if a.action[0] == "open"]
    return Plan(bought, lower)
