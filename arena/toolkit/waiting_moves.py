"""The adversary's moves in a timed problem whose requests have delay functions or deadlines."""

from collections.abc import Sequence
from typing import Any

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number, approximate
from arena.model.delays import LINEAR, WAITING, Delay
from arena.model.moves import Distribution
from arena.model.timed import TimedRequest
from arena.toolkit.timed_moves import GAPS, TimedMoves

# The delay rates that the adversary may choose besides 1.
_RATES = (Number(1, 4), Number(4))


class WaitingMoves(TimedMoves):
    """Adds a third step to `TimedMoves`, which chooses how the request pays for waiting.

    The step picks an entry of `menu`: a delay rate, or one of the `gaps` as the time until a
    deadline. Its actions are numbered from `first`, after those of `TimedMoves`. If `waiting` is
    "linear" there is no third step. If it is "either", the first request decides whether all have
    rates or all have deadlines.
    """

    usual_horizon = 8
    prompt = "the time and the point of a request, then perhaps `rate R` or `deadline T`"

    def __init__(self, setting: Any, *, gaps: Any = GAPS, waiting: object = "any") -> None:
        super().__init__(setting, gaps=gaps)
        kind = Field(waiting, "waiting").one_of(WAITING)
        self.menu: list[Delay | Number] = []
        if kind in ("delay", "any", "either"):
            self.menu += [LINEAR, *map(Delay, _RATES)]
        if kind in ("deadline", "any", "either"):
            self.menu += self.gaps
        self.first, self.count = self.count, self.count + len(self.menu)
        if self.menu:
            self.steps_per_request += 1
        self.at = 0  # The point that the second step chose.
        self.offered, self.undecided = range(self.first, self.count), kind == "either"

    def _stage_actions(self) -> range:
        return self.offered if self.stage == 2 else super()._stage_actions()

    def record(self, request: TimedRequest) -> None:
        super().record(request)
        if self.undecided:
            self.undecided, first_deadline = False, self.count - len(self.gaps)
            if request.deadline is None:
                self.offered = range(self.first, first_deadline)
            else:
                self.offered = range(first_deadline, self.count)

    def choose(self, action: int) -> Any:
        if self.stage == 2:
            self.stage = 0
            return self._request(self.clock, self.at, self.menu[action - self.first])
        if self.stage == 1 and self.menu:
            self.stage, self.at = 2, action
            return None
        return super().choose(action)

    @staticmethod
    def _request(t: Number, at: int, entry: Delay | Number) -> TimedRequest:
        """The request that an entry of the menu stands for."""
        if isinstance(entry, Delay):
            return TimedRequest(t, at, entry)
        return TimedRequest(t, at, deadline=t + entry)

    def encode(self, request: TimedRequest) -> list[int]:
        offered = [self._request(request.t, request.at, entry) for entry in self.menu or [LINEAR]]
        if request not in offered:
            raise InputError(f"no move makes the request {request.to_json()}")
        actions = super().encode(request)
        if self.menu:
            actions.append(self.first + offered.index(request))
        return actions

    def observe(self, distribution: Distribution, requests: Sequence[Any]) -> list[float]:
        """Put three more rows before the observation of `TimedMoves`.

        They give, for each point, how near its earliest deadline is, the delay accumulated there,
        and whether the second step has just chosen it.
        """
        n, clock, unit = self.points, self.clock, self.gaps[-1] or ONE
        values = [0.0] * (3 * n)
        owed: dict[int, float] = {}
        for position, chance in distribution.items():
            urgency: dict[int, float] = {}
            for q in self.pending(position):
                if q.deadline is None:
                    delay = approximate(chance * q.delay.cost(clock - q.t) / unit)
                    owed[q.at] = owed.get(q.at, 0) + delay
                else:
                    near = float(chance * unit / (unit + max(ZERO, q.deadline - clock)))
                    urgency[q.at] = max(near, urgency.get(q.at, 0))
            for at, near in urgency.items():
                values[at] += near
        for at, delay in owed.items():
            values[n + at] = delay / (1 + delay)
        values[2 * n + self.at] = float(self.stage == 2)
        return values + super().observe(distribution, requests)

    def parse(self, words: list[Any]) -> dict[str, Any]:
        if len(words) == 4:
            return super().parse(words[:2]) | {words[2]: words[3]}
        return super().parse(words)
