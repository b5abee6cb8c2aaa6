"""How long a search may go on."""

import time
from collections.abc import Callable

from arena.base.fields import Field

SECONDS = 10


class Exhausted(Exception):
    """The budget is spent."""


class Budget:
    """Seconds, or a count of evaluations, with which a seed repeats exactly. Or both."""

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
        self.stopped = False  # By the user.
        self._clock, self._start = clock, clock()

    @property
    def spent(self) -> float:
        """From 0 to 1."""
        by_time = (self._clock() - self._start) / self.seconds if self.seconds else 0
        return min(
            1, max(self.stopped, by_time, self.used / self.evaluations if self.evaluations else 0)
        )

    def stop(self) -> None:
        self.stopped = True

    def charge(self) -> None:
        """Take one evaluation, or raise Exhausted."""
        if self.spent == 1:
            raise Exhausted
        self.used += 1

    def extra(self, seconds: float, evaluations: int) -> "Budget":
        """A budget for tidying up, which heeds the clock only if this one does."""
        return Budget(self.seconds and seconds, evaluations, clock=self._clock)
