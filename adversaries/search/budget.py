"""The stopping rule of a search: a limit on time, on evaluations, or on both."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from arena.base.fields import Field
from arena.base.time_limits import Exhausted as Exhausted
from arena.base.time_limits import time_limit

SECONDS = 10  # The limit if none is given.
# How long after a time limit a run in progress is cut off: while searching, and while the result is
# simplified and described.
SEARCH_OVERTIME, FINISH_OVERTIME = 1, 3
_MAX_OVERTIME = 8
_AGES = 1e9


class Budget:
    """A limit in seconds, in evaluations of the objective, or in both, and how much is used.

    With a limit on evaluations alone, a search repeats exactly from its seed. `called` is the name
    of that limit in error messages.
    """

    def __init__(
        self,
        seconds: object,
        evaluations: object,
        *,
        called: str = "evaluations",
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        if seconds is None and evaluations is None:
            seconds = SECONDS
        self.seconds = None if seconds is None else float(Field(seconds, "seconds").number(above=0))
        self.evaluations = None if evaluations is None else Field(evaluations, called).whole(1)
        self.allowed = self.seconds  # The seconds that the user gave, even in a `sequel`.
        self.used = 0
        self.stopped = False  # Whether the user has interrupted the search.
        self._clock, self._start = clock, clock()
        self._end = self._start + self.seconds if self.seconds else None

    @property
    def spent(self) -> float:
        """The fraction used, from 0 to 1, of whichever limit is closer to being reached."""
        by_time = (self._clock() - self._start) / self.seconds if self.seconds else 0
        by_count = self.used / self.evaluations if self.evaluations else 0
        return 1 if self.stopped else min(1, max(by_time, by_count))

    @property
    def is_overdue(self) -> bool:
        """Whether the time limit has been stretched as far as `cut_off` allows."""
        return self._end is not None and self._clock() - self._end > _MAX_OVERTIME

    def stop(self) -> None:
        """Treat the budget as spent from now on."""
        self.stopped = True
        self._end = min(self._end or math.inf, self._clock())

    def charge(self) -> None:
        """Count one evaluation, or raise `Exhausted` if the budget is spent."""
        if self.spent == 1:
            raise Exhausted
        self.used += 1

    @contextmanager
    def cut_off(
        self, overtime: float, is_ready: Callable[[], object] = lambda: True
    ) -> Iterator[None]:
        """Leave the block, even in the middle of a run, so many seconds after the time is up.

        An interruption counts as the time being up. Until `is_ready` says that there is some
        result to report, a time limit is stretched by up to `_MAX_OVERTIME`.
        """

        def is_over() -> bool:
            if self._end is None or (late := self._clock() - self._end) <= overtime:
                return False
            return self.stopped or late > _MAX_OVERTIME or bool(is_ready())

        with suppress(Exhausted), time_limit(is_over):
            yield

    def sequel(self) -> "Budget":
        """Return a budget for going over what workers have found. It is never spent.

        If this budget has a time limit, the overtime of the new one starts now.
        """
        sequel = Budget(self.seconds and _AGES, 2**62, clock=self._clock)
        sequel.allowed = self.allowed
        sequel._end = None if self._end is None else self._clock()
        return sequel

    def extra(self, seconds: float, evaluations: int) -> "Budget":
        """Return a new budget for post-processing. It has a time limit only if this one does."""
        return Budget(seconds if self.seconds else None, evaluations, clock=self._clock)
