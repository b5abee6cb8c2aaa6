"""One run in progress: a referee, an algorithm and a coin, fed one event at a time."""

import copy
import heapq
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, NamedTuple, Self

from arena.base import time_limits
from arena.base.errors import (
    InputError,
    Unsupported,
    describe_exception,
    pass_on_if_foreign,
    place_in_code,
    quote,
)
from arena.base.numbers import ONE, ZERO, Number, exact
from arena.base.states import duplicate, freeze, shallow
from arena.base.time_limits import Exhausted, in_time
from arena.base.watchdog import Hang, guarded, guarded_loop
from arena.engine import last_input
from arena.engine.last_input import Entry, Recorder
from arena.engine.surroundings import surroundings_for
from arena.model.coin import Coin
from arena.model.events import Signal, Wait
from arena.model.pending import Pending
from arena.model.referee import Action, Fault, Foul, Referee
from arena.model.solutions import Act, as_acts
from arena.model.timed import TimedReferee
from arena.model.view import Algorithm

# This many timers in a row, with no request arriving or served, count as endless.
MAX_IDLE_TIMERS = 20_000
# The most actions that are kept from a call that hangs.
MAX_HUNG_ACTS = 100
# The attribute of an algorithm whose constructor draws at random. It holds a function that makes
# the algorithm again, which is done once the run's coin is in place.
REMAKE = "_arena_remake"
# The event by which a copy of a timed game looks ahead.
_UNTIL_IT_ACTS = Wait(ZERO)


class Note(NamedTuple):
    """A trace event, recorded when `after` requests had arrived and `acts` actions were taken."""

    after: int
    event: str
    facts: dict[str, Any]
    acts: int


class Game:
    """A game without a clock: each request is served as it arrives.

    After a fault, it ignores further events.
    """

    def __init__(
        self, referee: Referee, algorithm: Algorithm, coin: Coin, *, record: bool = False
    ) -> None:
        self.referee = referee
        self.algorithm = algorithm
        self.coin = coin
        # The hang guard and the surroundings cost time, so only users' code gets them.
        self.surroundings = surroundings_for(type(algorithm), coin)
        self.input: Entry | None = None  # The input so far, if `last_input` keeps it.
        self.arrivals = 0
        self.steps = 0
        self.rounded = False  # Whether a timer was set with a float that looks rounded.
        self.fault: Fault | None = None
        self.acts = [] if record else None
        self.notes: list[Note] | None = None
        self.view = referee.view(self)
        self._call_time: Number | None = None  # The time of the latest call, if there is a clock.
        self._calling = False  # Whether `play` is inside a call of the algorithm.

    @property
    def acts(self) -> list[Act] | None:
        """The actions so far, or None if they are not recorded. Assign a list to start anew."""
        if self._acts is not None and self._unread:
            fields = self._unread
            self._acts += as_acts(zip(fields[::3], fields[1::3], fields[2::3], strict=True))
            self._unread.clear()
        return self._acts

    @acts.setter
    def acts(self, acts: list[Act] | None) -> None:
        self._acts = acts
        # An `Act` is slow to build, so its three fields wait in this flat list until they are read.
        self._unread: list[Any] = []

    @property
    def cost(self) -> Number:
        return self.referee.cost

    @property
    def time(self) -> Number | None:
        return None

    def distribution(self) -> dict[Hashable, Number]:
        return {self.referee.position(): ONE}

    def next_action(self) -> Number | None:
        """None: without a clock, the algorithm acts only when a request arrives."""
        return None

    def step(self, event: Any) -> None:
        """Play a request, a Wait or a Signal."""
        if (is_over := time_limits.current.is_over) and is_over():
            raise Exhausted
        if self.surroundings:
            self._run_surrounded(self._step, event)
        else:
            self._run(self._step, event)

    def play(self, requests: Iterable[Any]) -> None:
        """Play these requests. It equals calling `step` on each, and is faster.

        Signals and Waits must go through `step`. After a fault, the rest may be left unread.
        """
        if self.surroundings:
            self._run_surrounded(self._play, requests)
        else:
            self._run(self._play, requests)

    def _run(self, method: Callable[[Any], None], given: Any) -> None:
        if self.fault:
            return
        try:
            method(given)
        except Foul as foul:
            self._fail(foul)
        except Hang as hang:  # It arrived just as the call returned.
            self._fail(self._foul_for(hang))

    def _run_surrounded(self, method: Callable[[Any], None], given: Any) -> None:
        """Run a user's algorithm in its surroundings, and record its input first."""
        assert self.surroundings
        recorder = last_input.current.recorder
        if not (recorder and self.input):
            self.surroundings.call(self._run, method, given)
            return
        if method == self._play and not isinstance(given, list):
            given = self._recorded(recorder, given)
        else:
            self._record(recorder, given)
        try:
            self.surroundings.call(self._run, method, given)
        finally:
            recorder.end()

    def _recorded(self, recorder: Recorder, requests: Iterable[Any]) -> Iterator[Any]:
        for request in requests:
            self._record(recorder, request)
            yield request

    def _record(self, recorder: Recorder, given: Any) -> None:
        self.input = recorder.entry(self.input, given)
        recorder.begin(self.input, self.algorithm.call_seconds)

    def _step(self, event: Any) -> None:
        if event is Signal.START:
            self._call(self._start)
        else:
            self._play_event(event)

    def _start(self, view: Any) -> None:
        if remake := vars(self.algorithm).get(REMAKE):
            self.algorithm = remake()
        self.algorithm.start(view)

    def _play(self, requests: Iterable[Any]) -> None:
        if self.surroundings:
            if is_over := time_limits.current.is_over:
                requests = in_time(requests, is_over)
            seconds = self.algorithm.call_seconds
            guarded_loop(seconds, self._current_call, lambda: self._serve(requests))
        else:
            self._serve(requests)

    def _serve(self, requests: Iterable[Any]) -> None:
        """The loop of `play`. Long runs spend their time here, so it calls no helper."""
        algorithm, view = self.algorithm, self.view
        for needs_call in self.referee._turns(requests, view):
            self.arrivals = self.steps = self.steps + 1
            if not needs_call:
                continue
            try:
                self._calling = True
                algorithm.on_event(view)
            except (Foul, Unsupported):
                raise
            except (Exception, SystemExit, Hang) as error:
                self._calling = False  # Reporting a hang must not be interrupted again.
                raise self._foul_for(error) from error
            finally:
                self._calling = False
            if self.fault:
                return  # The algorithm caught the referee's objection and went on.

    def _current_call(self) -> int | None:
        return self.steps if self._calling else None

    def _play_event(self, event: Any) -> None:
        if event is not Signal.END:
            self._play((event,))

    def _call(self, method: Callable[[Any], None]) -> None:
        """Call the algorithm once, and turn a hang or an exception into a Foul."""
        try:
            if self.surroundings:
                self.surroundings.now = self.time
                guarded(self.algorithm.call_seconds, method, self.view)
            else:
                method(self.view)
        except (Foul, Unsupported):
            raise
        except (Exception, SystemExit, Hang) as error:
            raise self._foul_for(error) from error
        if self.fault:
            raise Foul("the algorithm caught the referee's objection and went on")

    def _foul_for(self, error: BaseException) -> Foul:
        """The foul for an exception that ended a call. A hung call loses most of its actions."""
        if not isinstance(error, Hang):
            pass_on_if_foreign(error)
            return Foul(describe_exception(error), "exception")
        if self.acts:
            del self.acts[self._acts_before_call() + MAX_HUNG_ACTS :]
        return Foul(
            f"a call was cut off after {self.algorithm.call_seconds:g} s{place_in_code(error)}; "
            "if it is only slow, raise call_seconds on the class",
            "hang",
        )

    def _acts_before_call(self) -> int:
        """How many of the recorded actions were taken before the latest call."""
        return bisect_left(self.acts or (), self.arrivals, key=lambda act: act.after)

    def _fail(self, foul: Foul) -> Foul:
        """Record a foul. Only the first counts, and it counts even if the algorithm catches it."""
        self.fault = self.fault or Fault(foul.kind, self.steps, self.time, str(foul))
        return foul

    def act(self, action: Action) -> None:
        """Pass an action of the algorithm to the referee."""
        if not self.steps:
            raise RuntimeError("start() may not act; wait for the first event")
        if self._acts is not None and not self.fault:
            self._unread += (self.arrivals, self._call_time, action)
        try:
            self.referee.apply(action)
        except Foul as foul:
            raise self._fail(foul) from None

    def note(self, event: str, facts: dict[str, Any]) -> None:
        """Record a trace event, if this game is being traced."""
        if self.notes is not None:
            self.notes.append(Note(self.arrivals, event, facts, self._count_acts()))

    def _count_acts(self) -> int:
        return len(self._acts or ()) + len(self._unread) // 3

    def clone(self) -> Self:
        """An independent game in the same state."""
        return self.__deepcopy__({})

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        twin = memo[id(self)] = shallow(self)
        twin.referee = self.referee.clone()
        # Through the memo, a game that an algorithm simulates keeps sharing the outer coin.
        twin.coin = duplicate(self.coin, memo)
        twin.surroundings = duplicate(self.surroundings, memo)
        twin.view = memo[id(self.view)] = self.referee.view(twin)
        twin.algorithm = duplicate(self.algorithm, memo)
        twin.acts = copy.copy(self.acts)
        twin.notes = copy.copy(self.notes)
        return twin

    def key(self) -> Hashable:
        """Games with equal keys have the same future."""
        return self._frozen({})

    def _frozen(self, seen: dict[int, Any]) -> Hashable:
        chance = self.surroundings and self.surroundings._frozen(seen)
        return self.referee.key(), freeze(self.algorithm, seen), chance


class TimedGame(Game):
    """A game in continuous time. The algorithm is called at arrivals, timers and deadlines.

    An arrival waits in `arrived` until time moves on, because more may come at its instant.
    """

    referee: TimedReferee

    def __init__(
        self, referee: Referee, algorithm: Algorithm, coin: Coin, *, record: bool = False
    ) -> None:
        super().__init__(referee, algorithm, coin, record=record)
        self.arrived: list[Pending] = []
        self.timers: list[Number] = []
        self._idle = 0
        self._earlier_acts = 0  # The actions that were recorded before the latest call.

    @property
    def time(self) -> Number:
        return self.referee.now

    def set_timer(self, time: Any) -> None:
        when = exact(time)
        is_float = when is not time and hasattr(time, "is_integer") and not isinstance(time, int)
        # A float that needs most of its 53 bits is unlikely to be the exact result.
        if is_float and (when.denominator > 2**32 or when.numerator.bit_length() > 45):
            self.rounded = True
        if when < self.referee.now:
            raise self._fail(Foul(f"it asked to be woken at {quote(when)}", "timer in the past"))
        heapq.heappush(self.timers, when)

    def _play(self, requests: Iterable[Any]) -> None:
        if is_over := time_limits.current.is_over:
            requests = in_time(requests, is_over)
        for request in requests:
            self._arrive(request)

    def _acts_before_call(self) -> int:
        return self._earlier_acts

    def _play_event(self, event: Any) -> None:
        referee = self.referee
        if event is _UNTIL_IT_ACTS:
            while not self.acts and referee.pending and self._wake_before(None):
                pass
        elif event is Signal.END or isinstance(event, Wait):
            until = None if event is Signal.END else event.until
            # With nothing pending the run may be over, so timers wait for a further arrival.
            while referee.pending and self._wake_before(until):
                pass
            if until is None:
                referee.settle()
        else:
            self._arrive(event)

    def _arrive(self, request: Any) -> None:
        referee = self.referee
        if request.t < referee.now:
            raise InputError(f"a request cannot arrive at {request.t}: the time is {referee.now}")
        while self._wake_before(request.t):
            pass
        referee.advance(request.t)
        referee.arrive(request)
        self.arrived.append(referee.pending.get(self.arrivals) or Pending(self.arrivals, *request))
        self.arrivals += 1

    def play_through(self, time: Number) -> None:
        """Make every call up to and including this time.

        This is for a game that an algorithm simulates.
        """
        if self.surroundings:
            self.surroundings.call(self._run, self._wake_through, time)
        else:
            self._run(self._wake_through, time)

    def _wake_through(self, time: Number) -> None:
        while not self.fault and (when := self.next_wake()) is not None and when <= time:
            self._wake_before(None)

    def next_action(self) -> Number | None:
        """When the algorithm will next act if nothing arrives. It looks ahead on a copy."""
        try:
            future = self.clone()
        except Exception as error:
            pass_on_if_foreign(error)
            return self.next_wake()
        future.acts = []
        future.step(_UNTIL_IT_ACTS)
        return future.time if future.acts else None

    def next_wake(self) -> Number | None:
        """The time of the next call of the algorithm, or None if none is scheduled."""
        now = self.referee.now
        if self.arrived:
            return now
        if not self.referee.deadlines:
            return self.timers[0] if self.timers else None
        due = [deadline for deadline in self.referee.deadlines.values() if deadline > now]
        return min(self.timers[:1] + due, default=None)

    def _wake_before(self, limit: Number | None) -> bool:
        """Make the next call of the algorithm if it comes before `limit`. Say whether it did."""
        when = self.next_wake()
        if when is None or (limit is not None and when >= limit):
            return False
        referee, timers = self.referee, self.timers
        referee.advance(when)
        while timers and timers[0] <= when:
            heapq.heappop(timers)
        self.steps += 1
        waiting = len(referee.pending)
        self._earlier_acts, self._call_time = self._count_acts(), referee.now
        self._call(self.algorithm.on_event)
        progress = self.arrived or len(referee.pending) < waiting
        self._idle = 0 if progress else self._idle + 1
        self.arrived = []
        if self._idle >= MAX_IDLE_TIMERS:
            raise Foul(
                f"{self._idle:,} timers in a row served nothing; "
                "set a timer for the moment to act, rather than polling; "
                "if it must poll, search with --set tick=1",
                "endless timers",
            )
        return True

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        twin = super().__deepcopy__(memo)
        twin.arrived, twin.timers = list(self.arrived), list(self.timers)
        return twin

    def _frozen(self, seen: dict[int, Any]) -> Hashable:
        return super()._frozen(seen), frozenset(self.timers), len(self.arrived)


def new_game(referee: Referee, algorithm: Algorithm, coin: Coin, *, record: bool = False) -> Game:
    """A game that waits for Signal.START."""
    kind = TimedGame if referee.timed else Game
    return kind(referee, algorithm, coin, record=record)
