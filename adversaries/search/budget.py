"""The stopping rule of a search: a limit on time, on evaluations, or on both."""

import time
from collections.abc import Callable

from arena.base.fields import Field

SECONDS = 10  # The limit if none is given.


class Exhausted(Exception):
    """Raised to end a search when its budget is spent."""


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
        self.used = 0
        self.stopped = False  # Whether the user has interrupted the search.
        self._clock, self._start = clock, clock()

    @property
    def spent(self) -> float:
        """The fraction used, from 0 to 1, of whichever limit is closer to being reached."""
        by_time = (self._clock() - self._start) / self.seconds if self.seconds else 0
        by_count = self.used / self.evaluations if self.evaluations else 0
        return 1 if self.stopped else min(1, max(by_time, by_count))

    def stop(self) -> None:
        """Treat the budget as spent from now on."""
        self.stopped = True

    def charge(self) -> None:
        """Count one evaluation, or raise `Exhausted` if the budget is spent."""
        if self.spent == 1:
            raise Exhausted
        self.used += 1

    def extra(self, seconds: float, evaluations: int) -> "Budget":
        """Return a new budget for post-processing. It has a time limit only if this one does."""
        return Budget(seconds if self.seconds else None, evaluations, clock=self._clock)
