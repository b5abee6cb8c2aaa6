"""The adversary's moves in Steiner tree leasing."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arena.base.errors import InputError, quote
from arena.base.numbers import Number
from arena.model.moves import Distribution, Follow, Mask, Opponent, likely
from arena.problems.steiner_leasing.model import Request, Setting
from arena.problems.steiner_leasing.rules import reach
from arena.toolkit.timed_moves import TimedMoves


class LeasingMoves(TimedMoves):
    """Each request takes two steps: the time since the previous request, and then the point.

    Times increase strictly, so a gap of 0 is allowed only before the first request. The last action
    lets time run until the earliest of the algorithm's leases expires.
    """

    usual_horizon = 12

    def __init__(self, setting: Setting, *, gaps: Any = None) -> None:
        shortest = min(lease.duration for lease in setting.leases)
        usual = [0, shortest / 16, shortest / 4, *(lease.duration for lease in setting.leases)]
        super().__init__(setting, gaps=usual if gaps is None else gaps)
        if not self.gaps[-1]:
            raise InputError("gaps: times must rise, so one of them must be above 0")
        # Of the two actions that follow the algorithm, only the one without a margin is kept.
        self.count, self.margins = self.count - 1, self.margins[:1]
        self.started, self.last = False, self.clock

    def allows(self, action: int) -> bool:
        stands_still = self.started and action == self.points and not self.gaps[0]
        return super().allows(action) and not stands_still

    def mask(self) -> Mask:
        mask = super().mask()
        mask[self.points] = self.allows(self.points)
        return mask

    def choose(self, action: int) -> Any:
        event = super().choose(action)
        if not self.stage:
            return Request(self.clock, action)
        if isinstance(event, Follow):
            # `follow` keeps this time if nothing is leased.
            self.clock = self.last
            if self.started:
                self.clock += self.gaps[-1]
            return event
        return None

    def follow(self, algorithm: Opponent, margin: Number) -> None:
        ends = (end for until in algorithm.distribution() for _, end in until)
        self.clock = min(ends, default=self.clock)

    def record(self, request: Any) -> None:
        if self.started and request.t <= self.last:
            raise InputError(f"time {quote(request.t)} is not after the last request's")
        self.started, self.last, self.clock = True, request.t, request.t

    def observe(self, distribution: Distribution, requests: Sequence[Any]) -> list[float]:
        """Return which points are connected, the recent requests, and the time in each period.

        The first part is the probability that each point is connected to the root: now, and one
        duration from now for each kind of lease but the last. The second counts the requests at
        each point in the current period of the last kind, scaled to lie below 1. The third is the
        elapsed fraction of each kind's period. The final entry is the step within the request.
        """
        leases, clock = self.setting.leases, self.clock
        ahead = [clock, *(clock + lease.duration for lease in leases[:-1])]
        joined = np.zeros((len(ahead), self.points))
        for until, chance in distribution.items():
            for row, time in zip(joined, ahead, strict=True):
                valid = (edge for edge, end in until if end > time)
                row[list(reach(self.setting, valid))] += float(chance)
        asked = np.zeros(self.points)
        since = clock // leases[-1].duration * leases[-1].duration
        for request in reversed(requests):
            if request.t < since:
                break
            asked[request.at] += 1
        phases = (float(clock % lease.duration / lease.duration) for lease in leases)
        return [*joined.clip(0, 1).flat, *asked / (1 + asked), *phases, self.stage]

    def render(self, distribution: Distribution) -> str:
        def describe(until: Any) -> str:
            live = [f"{u}-{v} until {end}" for (u, v), end in until if end > self.clock]
            return "leased: " + (", ".join(live) or "nothing")

        return "\n".join([f"time {self.clock}", *likely(distribution, describe)])
