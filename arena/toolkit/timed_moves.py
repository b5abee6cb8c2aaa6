"""The adversary's moves in a problem with a clock."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number
from arena.model.events import Wait
from arena.model.moves import Distribution, Follow, Mask, Moves, Opponent, likely
from arena.model.timed import TimedRequest

# The default choices for the time between two arrivals.
GAPS = (0, "1/4", "1/2", 1, "3/2", 2, 3, 4)


@lru_cache(maxsize=64)
def _mask(count: int, allowed: range) -> Mask:
    """The mask that allows a range of actions. It is cached, so callers must copy it."""
    mask = np.zeros(count, np.int8)
    mask[allowed.start : allowed.stop] = 1
    return mask


class TimedMoves(Moves):
    """Each request takes two steps: choose the time since the last arrival, then the point.

    Actions 0 to n - 1 are the points, and the next ones are the `gaps`. The last two let time run
    until the algorithm's next action: either to that very instant, at which an arrival still comes
    first, or to just after it. Time passes between the two steps, so the adversary sees what the
    algorithm did in the meantime before it chooses the point.
    """

    prompt = "the time and the point of a request"
    steps_per_request = 2

    def __init__(self, setting: Any, *, gaps: Any = GAPS) -> None:
        super().__init__(setting)
        menu = Field(gaps if isinstance(gaps, list | tuple) else [gaps], "gaps").items(least=1)
        self.gaps = tuple(sorted({gap.number(least=0) for gap in menu}))
        self.points: int = setting.metric.n
        # How long after the algorithm's next action the last two actions stop the clock.
        self.margins = [ZERO, min(filter(None, self.gaps), default=ONE) / 1024]
        self.count = self.points + len(self.gaps) + len(self.margins)
        self._times = range(self.points, self.count)
        self.clock = ZERO
        self.tick: Number | None = None

    def keep_to_tick(self, tick: Number) -> None:
        if off := [gap for gap in self.gaps if gap % tick]:
            raise InputError(f"the gap {quote(off[0])} is no multiple of the tick {quote(tick)}")
        self.tick, self.margins = tick, [ZERO, tick]

    def allows(self, action: int) -> bool:
        return self.may_request(action) if self.stage == 1 else action in self._stage_actions()

    def may_request(self, point: int) -> bool:
        """Whether this action is a point at which a request may arrive."""
        return point < self.points

    def pending(self, position: Any) -> Any:
        """The pending requests in one of the referee's positions."""
        return position

    def mask(self) -> Mask:
        return _mask(self.count, self._stage_actions()).copy()

    def _stage_actions(self) -> range:
        """The actions of the current step: the times at stage 0, else the points."""
        return range(self.points) if self.stage else self._times

    def choose(self, action: int) -> Any:
        self.stage = 1 - self.stage
        if not self.stage:
            return TimedRequest(self.clock, action)
        if (gap := action - self.points) >= len(self.gaps):
            return Follow(self.margins[gap - len(self.gaps)])
        self.clock += self.gaps[gap]
        return Wait(self.clock)

    def follow(self, algorithm: Opponent, margin: Number) -> Wait | None:
        next_action = algorithm.next_action()
        if next_action is not None:
            self.clock = max(self.clock, next_action)
        self.clock += margin
        if self.tick:
            self.clock -= self.clock % self.tick  # The last tick before, or the first after.
        return Wait(self.clock)

    def encode(self, request: TimedRequest) -> list[int]:
        gap = request.t - self.clock
        if gap not in self.gaps:
            raise InputError(f"no move lets {quote(gap)} pass; add it to the option `gaps`")
        return [self.points + self.gaps.index(gap), request.at]

    def record(self, request: TimedRequest) -> None:
        if request.t < self.clock:
            raise InputError(f"time {request.t} is past: it is {self.clock} now")
        if self.tick and (request.t % self.tick or (request.deadline or 0) % self.tick):
            raise InputError(
                f"the request {request.to_json()} is off the tick {self.tick}; "
                "set the adversary's own times to whole ticks, or leave out `tick`"
            )
        self.clock = request.t

    def observe(self, distribution: Distribution, requests: Sequence[Any]) -> list[float]:
        """Describe the pending requests, in numbers from 0 to 1.

        The observation holds the expected number of pending requests at each point, then the age of
        the oldest one at each point, and last the current step. Counts and ages are squashed into
        the unit interval.
        """
        n, clock, unit = self.points, self.clock, self.gaps[-1] or ONE
        values = [0.0] * (2 * n)
        counts: dict[int, float] = {}
        for position, chance in distribution.items():
            share, seen = float(chance), set()
            for request in self.pending(position):
                at = request.at
                counts[at] = counts.get(at, 0) + share
                if at not in seen:  # The oldest comes first.
                    seen.add(at)
                    values[n + at] += share * (1 - float(unit / (clock - request.t + unit)))
        for at, count in counts.items():
            values[at] = count / (1 + count)
        values.append(self.stage / (self.steps_per_request - 1))
        return values

    def render(self, distribution: Distribution) -> str:
        def describe(position: Any) -> str:
            waiting = [
                f"#{request.id} at {request.at} since {request.t}"
                for request in self.pending(position)
            ]
            return "waiting: " + (", ".join(waiting) or "nobody")

        return "\n".join([f"time {self.clock}", *likely(distribution, describe)])

    def parse(self, words: list[Any]) -> dict[str, Any]:
        return dict(zip(("t", "at"), self._expect(words, 2), strict=True))
