"""An input on which `budgets` nearly meets the upper bound of Bienkowski et al. 2022.

That bound comes from a factor-revealing LP, whose solutions need not be real runs. The LP here
describes a real run on two points.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from adversaries.base import Adversary, own_setting
from arena.base.errors import InternalError
from arena.base.fields import Field
from arena.base.numbers import ZERO, Number
from arena.engine.episode import Episode
from arena.model.metrics import Line
from arena.problems.facility_two_sided import Request, Setting
from arena.toolkit.linear_program import Program

# The LP normalizes OPT's cost to 1. Its solution is multiplied by this and rounded to integers.
_SCALE = 10**8
# The offers to a facility that must stay closed fall short of its price by at least this much.
_SLACK = 1e-5


class TwoPoints(Adversary):
    """Send all clients to one point, timed so that `budgets` connects them late to a far facility.

    The first client opens a cheap facility at the far point. The others connect to it late, because
    their offers never quite reach the price of either site. OPT opens one facility at the clients'
    point. A linear program chooses the arrival times, the distance and both prices so as to
    maximize the algorithm's cost.

    The ratio is 3.606 for the default of 20 `requests`, and 3.808 for 100. Theorem 1 of Bienkowski
    et al. 2022 gives the upper bound 3.869.

    Args:
        gamma: The parameter `gamma` of the `budgets` algorithm under attack. It must be above 1.
    """

    def __init__(self, gamma: object = "717/250") -> None:
        self.gamma = float(Field(gamma, "gamma").number(above=1))

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options, "requests")
        clients = Field(options.get("requests", 20), "requests").whole(1, 400)
        *arrivals, distance, near, far = (
            Number(round(value * _SCALE)) for value in _design(clients, self.gamma)
        )
        self.times = sorted(time - min(arrivals) for time in arrivals)
        gaps = [ZERO, *(later - earlier for earlier, later in pairwise(self.times))]
        setting = Setting(Line([ZERO, distance]), (near, far))
        return {"setting": setting, "requests": clients, "gaps": gaps}

    def moves(self, episode: Episode) -> Iterator[Request]:
        return (Request(time, 0) for time in self.times)


def _design(count: int, gamma: float) -> list[float]:
    """Solve the LP. Return the arrival times, then the distance, the near price and the far price.

    OPT opens its facility at the near point at time 0, so arrival times may be negative. The LP
    maximizes the clients' total waiting time, to which the algorithm's cost is proportional.
    """
    lp = Program()
    arrive = [lp.variable(1, -math.inf) for _ in range(count)]
    served = [lp.variable(-1, -math.inf) for _ in range(count)]
    waits = [lp.variable() for _ in range(count)]
    distance, near, far = (lp.variable() for _ in range(3))
    # arrived[i] is the sum of the first i arrival times.
    arrived = [lp.variable(0, 0, 0), *(lp.variable(0, -math.inf) for _ in range(count))]

    # OPT's cost is 1: the near price, plus waits[i] >= |arrive[i]| for each client.
    lp.row([(near, 1), *((wait, 1) for wait in waits)], 1, 1)
    for i in range(count):
        lp.row([(arrived[i + 1], 1), (arrived[i], -1), (arrive[i], -1)], 0, 0)
        for sign in (1, -1):
            lp.row([(waits[i], 1), (arrive[i], sign)], low=0)
        # When a client is served, its budget pays for the distance. The first client also pays
        # the far price, and the others pay for the time since the far facility opened.
        rest = [(served[i], -1), (served[0], 1)] if i else [(far, -1)]
        lp.row([(served[i], gamma), (arrive[i], -gamma), (distance, -1), *rest], 0, 0)
        if i:
            lp.row([(served[i], 1), (served[i - 1], -1)], low=0)
        # When client i is served, the offers of clients i to j - 1 must not open another facility.
        for j in range(i + 1, count + 1):
            offers = [(served[i], gamma * (j - i)), (arrived[j], -gamma), (arrived[i], gamma)]
            lp.row([*offers, (near, -1)], high=-_SLACK)
            if i:
                lp.row([*offers, (distance, i - j), (far, -1)], high=-_SLACK)
    if (values := lp.solve()) is None or not lp.optimal:
        raise InternalError(f"the LP for {count} clients on two points has no optimum")
    return [values[column] for column in (*arrive, distance, near, far)]
