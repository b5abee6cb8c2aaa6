"""A family that is worse for `budget-balance` than Reingold and Tarjan's, up to 16 requests."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from adversaries.base import Adversary, own_setting
from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import ZERO, Number
from arena.engine.episode import Episode
from arena.model.metrics import Line
from arena.problems.matching import Request, Setting


class Staircase(Adversary):
    """Request pairs along a line, each just in time to take a partner from the previous pair.

    The first two requests are at one point, at times 0 and T. Each further pair lies 3T/4 to the
    right and arrives at times 3T/2 and 7T/4, after which T grows to 7T/4. `budget-balance` matches
    the first request of each pair with the second request of the previous pair, while OPT matches
    each pair at its own point.

    As `early` goes to 0, the ratio tends to 3, 33/5, 31/3 and 2145/157 for 2, 4, 6 and 8 `requests`
    (8 by default). The construction is not from a paper.

    Args:
        early: How much earlier than 3T/2 the first request of a pair arrives, from 0 to 1. A
            positive value breaks the ties. T starts at 4.
    """

    def __init__(self, early: object = "1/1000") -> None:
        self.early = Field(early, "early").number(least=0)
        if self.early > 1:
            raise InputError(f"early: must be at most 1, found {self.early}")

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options, "requests")
        count = Field(options.get("requests", 8), "requests").whole(2, 1000)
        last, points = Number(4), [ZERO]
        self.requests = [Request(ZERO, 0), Request(last, 0)]
        for at in range(1, count // 2):
            points.append(points[-1] + last * 3 / 4)
            self.requests += [Request(last * 3 / 2 - self.early, at), Request(last * 7 / 4, at)]
            last = last * 7 / 4
        gaps = [ZERO, *(later.t - earlier.t for earlier, later in pairwise(self.requests))]
        return {"setting": Setting(Line(points)), "requests": count, "gaps": gaps}

    def moves(self, episode: Episode) -> Iterator[Request]:
        return iter(self.requests)
