"""The request, the referee and the view that the timed problems share.

In a timed problem, requests arrive in continuous time and may wait. Each has either a delay
function, which gives the cost of its waiting, or a deadline.
"""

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
    """A request of a timed problem.

    Attributes:
        t: Its arrival time.
        at: Its point.
        delay: The cost of waiting, as a function of the time waited. By default the two are equal.
        deadline: If not None, the request waits for free, but must be served by this time.

    Examples:
        >>> import arena
        >>> from arena.model.timed import TimedRequest
        >>> TimedRequest(arena.exact("1/2"), at=3, deadline=arena.exact(2)).to_json()
        {'t': '1/2', 'at': 3, 'deadline': '2'}
    """

    t: Number
    at: int
    delay: Delay = LINEAR
    deadline: Number | None = None

    @classmethod
    def read(cls, data: Field, points: int, *, waiting: bool) -> "TimedRequest":
        """Read and validate a request.

        Args:
            data: The request's JSON.
            points: The number of points in the metric.
            waiting: Whether the problem allows the keys `rate`, `delay` and `deadline`.

        Returns:
            The request.

        Raises:
            InputError: If the data is invalid.
        """
        if waiting:
            data.only("t", "at", "rate", "delay", "deadline")
        else:
            data.only("t", "at")
        t, at = data["t"].number(least=0), data["at"].point(points)
        if "deadline" not in data:
            return cls(t, at, Delay.read(data))
        if "rate" in data or "delay" in data:
            raise data.error("a request has a deadline or a delay function, not both")
        return cls(t, at, deadline=data["deadline"].number(least=t))

    def moved(self, t: Number, at: int, factor: Number = ONE) -> "TimedRequest":
        """Move the request to another time and point.

        Args:
            t: The new arrival time.
            at: The new point.
            factor: Scales the time from the arrival to the deadline, if there is one.

        Returns:
            A new request with the same delay function.
        """
        due = None if self.deadline is None else t + max(ZERO, self.deadline - self.t) * factor
        return TimedRequest(t, at, self.delay, due)

    def map_numbers(self, change: Mapper) -> "TimedRequest":
        """Apply a function to the arrival time and the deadline.

        Args:
            change: Maps an old time to a new one.

        Returns:
            A new request with the same point and delay function.
        """
        t = change(self.t)
        return self._replace(t=t, deadline=None if self.deadline is None else change(self.deadline))

    def to_json(self) -> dict[str, Any]:
        """Convert the request to JSON.

        Returns:
            The data from which `read` builds an equal request.
        """
        due = self.delay.to_json() if self.deadline is None else {"deadline": text(self.deadline)}
        return {"t": text(self.t), "at": self.at, **due}


def in_order(requests: Iterable[TimedRequest]) -> list[TimedRequest]:
    """Sort requests by arrival. If the first is before time 0, shift them all to start at 0."""
    ordered = sorted(requests, key=lambda request: request.t)
    early = min(ZERO, ordered[0].t) if ordered else ZERO
    return [request.moved(request.t - early, request.at) for request in ordered]


def arrived_by(requests: Iterable[TimedRequest]) -> dict[Number, int]:
    """Map each arrival time to the number of requests that arrive up to and at that time."""
    return {request.t: count for count, request in enumerate(requests, 1)}


class TimedReferee(Referee):
    """A referee with a clock and pending requests. It charges a request's delay on serving it."""

    timed = True

    def __init__(self, setting: Any) -> None:
        super().__init__(setting)
        self.now = ZERO
        self.arrivals = 0
        self.pending: dict[int, Pending] = {}
        self.deadlines: dict[int, Number] = {}

    def arrive(self, request: TimedRequest) -> bool:
        # This skips the constructor of the named tuple, which is slow.
        self.pending[self.arrivals] = tuple.__new__(Pending, (self.arrivals, *request))
        if request.deadline is not None:
            self.deadlines[self.arrivals] = request.deadline
        self.arrivals += 1
        return True

    def advance(self, time: Number) -> None:
        """Move the clock forward, or raise `Foul` if a pending request misses its deadline."""
        if self.deadlines and (due := min(self.deadlines.values())) < time:
            number = next(number for number, deadline in self.deadlines.items() if deadline == due)
            raise Foul(f"request {number} was due at {due}", "missed deadline")
        self.now = time

    def waiting(self, number: object) -> Pending:
        """Return the pending request with this id, or raise `Foul` if there is none."""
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
            self.advance(min(self.deadlines.values()) + 1)  # This reports the missed deadline.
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
        clone = super().clone()
        clone.pending, clone.deadlines = dict(self.pending), dict(self.deadlines)
        return clone


class ViewedTimedGame(ViewedGame, Protocol):
    """What a timed view needs of the run that it shows."""

    arrived: list[Pending]

    def set_timer(self, time: Any) -> None: ...


class TimedView(View):
    """The view of a timed problem: the clock, the pending requests, and timers.

    The algorithm's `on_event` is called when requests arrive, when a timer fires, and when a
    deadline comes. Events at the same instant share one call. Time stands still during a call.

    Each request has an `id`, an arrival time `t` and a point `at`. In a clairvoyant setting it also
    shows its `delay` function and its `deadline`. Otherwise, reading those raises `Unsupported`,
    and the algorithm must use `gathered`, `is_due` and `wake_when`.

    Examples:
        Match two requests once their delays add up to their distance:

        >>> import arena
        >>> from arena.problems import matching
        >>> class Balance(matching.Algorithm):
        ...     def on_event(self, view):
        ...         if len(view.pending) == 2:
        ...             p, q = view.pending
        ...             distance = view.dist(p.at, q.at)
        ...             if view.gathered(p) + view.gathered(q) >= distance:
        ...                 view.match(p, q)
        ...             else:
        ...                 view.wake_when([p, q], distance)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "matching",
        ...     "setting": {"metric": {"kind": "line", "points": [0, 4]}},
        ...     "requests": [{"t": 0, "at": 0}, {"t": 0, "at": 1}],
        ... })
        >>> print(arena.run(instance, Balance).alg)
        8
    """

    _game: ViewedTimedGame
    _referee: TimedReferee

    @property
    def now(self) -> Number:
        """The current time."""
        return self._referee.now

    @property
    def pending(self) -> list[Pending]:
        """The requests not yet served, oldest first."""
        return self._shown(self._referee.pending.values())

    @property
    def arrived(self) -> list[Pending]:
        """The requests that have arrived since the previous call of the algorithm."""
        return self._shown(self._game.arrived)

    def _shown(self, requests: Iterable[Pending]) -> list[Pending]:
        """Hide the delay functions and deadlines, unless the setting is clairvoyant."""
        if self._referee.setting.clairvoyant:
            return list(requests)
        return cast(list[Pending], [HiddenDelay(q.id, q.t, q.at, q) for q in requests])

    def is_pending(self, request: Pending) -> bool:
        """Say whether a request is still waiting.

        Args:
            request: A request that has arrived.

        Returns:
            `False` once it has been served.
        """
        return request.id in self._referee.pending

    def wake_at(self, time: Any) -> None:
        """Set a timer, so that `on_event` is called at the given time.

        A new timer does not cancel earlier ones. Each of them fires.

        Args:
            time: The current or a later time, in any form that `arena.exact` accepts.

        Raises:
            Foul: If the time is in the past.
        """
        self._game.set_timer(time)

    def gathered(self, request: Pending) -> Number:
        """Return the delay cost that a request has accumulated.

        Args:
            request: A request that has arrived.

        Returns:
            The value of its delay function now, even if it was served earlier. For a request with a
                deadline, 0.
        """
        return gathered(revealed(request), self.now)

    def is_due(self, request: Pending) -> bool:
        """Say whether a request has reached its deadline.

        Args:
            request: A request that has arrived.

        Returns:
            `True` if it has a deadline, and that is not in the future.
        """
        deadline = revealed(request).deadline
        return deadline is not None and deadline <= self.now

    def wake_when(self, requests: Iterable[Pending], total: Any) -> None:
        """Set a timer for when the requests' delays reach a total, or one of them is due.

        Args:
            requests: The requests to watch. If there are none, no timer is set.
            total: The sum of `gathered` to wait for, in any form that `arena.exact` accepts.
        """
        watched = [revealed(request) for request in requests]
        if watched:
            self._game.set_timer(time_of_sum(watched, exact(total), self.now))
