"""Two steps a request: the gap since the last one, then the point."""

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
    """Times rise strictly, so a gap of 0 is allowed only before the first request.

    The last action lets time run until the first of the algorithm's leases ends.
    """

    usual_horizon = 12

    def __init__(self, setting: Setting, *, gaps: Any = None) -> None:
        shortest = min(lease.duration for lease in setting.leases)
        usual = [0, shortest / 16, shortest / 4, *(lease.duration for lease in setting.leases)]
        super().__init__(setting, gaps=usual if gaps is None else gaps)
        if not self.gaps[-1]:
            raise InputError("gaps: times must rise, so one of them must be above 0")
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
            self.clock = self.last + self.gaps[-1] * self.started  # For when nothing is leased.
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
        # For each kind of lease: whether each point is joined now and still so long from now.
        leases, clock = self.setting.leases, self.clock
        ahead = [clock, *(clock + lease.duration for lease in leases[:-1])]
        joined = np.zeros((len(ahead), self.points))
        for until, chance in distribution.items():
            for row, time in zip(joined, ahead, strict=True):
                row[list(reach(self.setting, (e for e, end in until if end > time)))] += float(
                    chance
                )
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
