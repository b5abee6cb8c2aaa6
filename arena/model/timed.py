"""What the timed problems share: requests that wait, a clock, and the view of both."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol, Self, cast

from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Mapper, Number, exact, text
from arena.model.clairvoyance import HiddenDelay, revealed
from arena.model.delays import LINEAR, Delay
from arena.model.pending import Pending, gathered, time_of_sum
from arena.model.referee import Action, Foul, Referee
from arena.model.view import View, ViewedGame

# A report lists the requests that an action serves only if there are at most this many.
_MOST_LISTED = 6


class TimedRequest(NamedTuple):
    """It arrives at time `t` at the point `at`. With a `deadline`, waiting is free until then."""

    t: Number
    at: int
    delay: Delay = LINEAR
    deadline: Number | None = None

    @classmethod
    def read(cls, data: Field, points: int, *, waiting: bool) -> "TimedRequest":
        """`waiting` says whether the problem lets a request choose its cost of waiting."""
        data.only("t", "at", *(("rate", "delay", "deadline") if waiting else ()))
        t, at = data["t"].number(least=0), data["at"].point(points)
        if "deadline" not in data:
            return cls(t, at, Delay.read(data))
        if "rate" in data or "delay" in data:
            raise data.error("a request has a deadline or a delay function, not both")
        return cls(t, at, deadline=data["deadline"].number(least=t))

    def moved(self, t: Number, at: int, factor: Number = ONE) -> "TimedRequest":
        """At another time and point. The time until its deadline is scaled by `factor`."""
        due = None if self.deadline is None else t + max(ZERO, self.deadline - self.t) * factor
        return TimedRequest(t, at, self.delay, due)

    def map_numbers(self, change: Mapper) -> "TimedRequest":
        """With its times changed. A delay function stays as it is."""
        t = change(self.t)
        return self._replace(t=t, deadline=None if self.deadline is None else change(self.deadline))

    def to_json(self) -> dict[str, Any]:
        due = self.delay.to_json() if self.deadline is None else {"deadline": text(self.deadline)}
        return {"t": text(self.t), "at": self.at, **due}


def in_order(requests: Iterable[TimedRequest]) -> list[TimedRequest]:
    """Sorted by time, and moved later if they start before 0."""
    ordered = sorted(requests, key=lambda request: request.t)
    early = min(ZERO, ordered[0].t) if ordered else ZERO
    return [request.moved(request.t - early, request.at) for request in ordered]


def arrived_by(requests: Iterable[TimedRequest]) -> dict[Number, int]:
    """For each arrival time, how many requests are there once its instant is complete."""
    return {request.t: count for count, request in enumerate(requests, 1)}


class TimedReferee(Referee):
    """Keeps the clock and the pending requests. Waiting is charged when a request is served."""

    timed = True

    def __init__(self, setting: Any) -> None:
        super().__init__(setting)
        self.now = ZERO
        self.arrivals = 0
        self.pending: dict[int, Pending] = {}
        self.deadlines: dict[int, Number] = {}

    def arrive(self, request: TimedRequest) -> bool:
        self.pending[self.arrivals] = Pending(self.arrivals, *request)
        if request.deadline is not None:
            self.deadlines[self.arrivals] = request.deadline
        self.arrivals += 1
        return True

    def advance(self, time: Number) -> None:
        if self.deadlines and (due := min(self.deadlines.values())) < time:
            number = next(number for number, its in self.deadlines.items() if its == due)
            raise Foul(f"request {number} was due at {due}", "missed deadline")
        self.now = time

    def waiting(self, number: object) -> Pending:
        """The pending request with this id."""
        if type(number) is not int or not 0 <= number < self.arrivals:
            raise Foul(f"{number} is not a request that has arrived")
        if number not in self.pending:
            raise Foul(f"request {number} has been served already")
        return self.pending[number]

    def release(self, request: Pending) -> None:
        """Serve a pending request now, and charge its waiting."""
        del self.pending[request.id]
        if request.deadline is None:
            self.cost += request.delay.cost(self.now - request.t)
        else:
            del self.deadlines[request.id]

    def settle(self) -> None:
        if self.deadlines:
            self.advance(min(self.deadlines.values()) + 1)
        if self.pending:
            first = next(iter(self.pending.values()))
            raise Foul(
                f"request {first.id}, from time {first.t}, still waits and no timer is set",
                "request never served",
            )

    def describe_effect(self, action: Action, served: Sequence[int]) -> str:
        if not served:
            return ""
        if len(served) > _MOST_LISTED:
            return f"serves {len(served)} requests"
        return "serves " + " ".join(f"#{number}" for number in served)

    def position(self) -> Hashable:
        return tuple(self.pending.values())

    def key(self) -> Hashable:
        return self.now, self.arrivals, self.position()

    def clone(self) -> Self:
        twin = super().clone()
        twin.pending, twin.deadlines = dict(self.pending), dict(self.deadlines)
        return twin


class ViewedTimedGame(ViewedGame, Protocol):
    """What a timed view needs of the run that it shows."""

    arrived: list[Pending]

    def set_timer(self, time: Any) -> None: ...


class TimedView(View):
    _game: ViewedTimedGame
    _referee: TimedReferee

    @property
    def now(self) -> Number:
        return self._referee.now

    @property
    def pending(self) -> list[Pending]:
        """The requests not yet served, oldest first."""
        return self._shown(self._referee.pending.values())

    @property
    def arrived(self) -> list[Pending]:
        """The requests that this call is the first to hear of."""
        return self._shown(self._game.arrived)

    def _shown(self, requests: Iterable[Pending]) -> list[Pending]:
        if self._referee.setting.clairvoyant:
            return list(requests)
        return cast(list[Pending], [HiddenDelay(q.id, q.t, q.at, q) for q in requests])

    def is_pending(self, request: Pending) -> bool:
        return request.id in self._referee.pending

    def wake_at(self, time: Any) -> None:
        """Ask for a call at this time, which may be now. Timers add up: each one fires."""
        self._game.set_timer(time)

    def gathered(self, request: Pending) -> Number:
        """The value of its delay function now, even if it has been served. A deadline has 0."""
        return gathered(revealed(request), self.now)

    def is_due(self, request: Pending) -> bool:
        """Whether it has a deadline, and that has come."""
        deadline = revealed(request).deadline
        return deadline is not None and deadline <= self.now

    def wake_when(self, requests: Iterable[Pending], total: Any) -> None:
        """Ask for a call when what they have `gathered` adds up to `total`, or one `is_due`."""
        if whole := [revealed(request) for request in requests]:
            self._game.set_timer(time_of_sum(whole, exact(total), self.now))
