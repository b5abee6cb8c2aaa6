"""A run of `budgets` that comes close to the factor-revealing LP of Bienkowski et al. 2022."""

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

# OPT's star costs this much, and a facility that must stay shut misses its price by the slack.
_SCALE = 10**8
_SLACK = 1e-5


class TwoPoints(Adversary):
    """All clients come to one point. The first opens a cheap far site, and the rest connect late.

    An LP chooses the arrivals, the distance and both prices, so that no offer quite reaches a price
    a second time. `gamma` is that of the `budgets` that it is aimed at.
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
    """The arrivals, the distance, and the near and the far price. OPT opens near, at time 0."""
    lp = Program()
    arrive = [lp.variable(1, -math.inf) for _ in range(count)]
    served = [lp.variable(-1, -math.inf) for _ in range(count)]
    waits = [lp.variable() for _ in range(count)]
    distance, near, far = (lp.variable() for _ in range(3))
    arrived = [lp.variable(0, 0, 0), *(lp.variable(0, -math.inf) for _ in range(count))]

    lp.row([(near, 1), *((wait, 1) for wait in waits)], 1, 1)
    for i in range(count):
        lp.row([(arrived[i + 1], 1), (arrived[i], -1), (arrive[i], -1)], 0, 0)
        for sign in (1, -1):
            lp.row([(waits[i], 1), (arrive[i], sign)], low=0)
        # The budget at service pays the distance, and the far price or the time since it opened.
        rest = [(served[i], -1), (served[0], 1)] if i else [(far, -1)]
        lp.row([(served[i], gamma), (arrive[i], -gamma), (distance, -1), *rest], 0, 0)
        if i:
            lp.row([(served[i], 1), (served[i - 1], -1)], low=0)
        # When client i is served, those from i to any j are offering, and must not reach a price.
        for j in range(i + 1, count + 1):
            offers = [(served[i], gamma * (j - i)), (arrived[j], -gamma), (arrived[i], gamma)]
            lp.row([*offers, (near, -1)], high=-_SLACK)
            if i:
                lp.row([*offers, (distance, i - j), (far, -1)], high=-_SLACK)
    if (values := lp.solve()) is None or not lp.optimal:
        raise InternalError(f"the LP for {count} clients on two points has no optimum")
    return [values[column] for column in (*arrive, distance, near, far)]
