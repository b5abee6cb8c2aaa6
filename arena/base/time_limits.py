"""Ending work that is in progress: a run that outlasts its budget, or a solver after Ctrl-C."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")

_LEAP_SECONDS = 1e9


class Exhausted(Exception):
    """Raised to end a search when its budget is spent."""


class _Current(threading.local):
    is_over: Callable[[], bool] | None = None
    leap = 0.0


current = _Current()


@contextmanager
def time_limit(is_over: Callable[[], bool] | None) -> Iterator[None]:
    """Within the block, this thread's runs raise `Exhausted` between two events once it is over.

    The innermost limit applies. None lifts the limit.
    """
    outer, current.is_over = current.is_over, is_over
    try:
        yield
    finally:
        current.is_over = outer


def in_time(items: Iterable[T], is_over: Callable[[], bool]) -> Iterator[T]:
    """Yield the items, and raise `Exhausted` in place of the first that comes too late."""
    for item in items:
        if is_over():
            raise Exhausted
        yield item


def solver_clock() -> float:
    """The time in seconds, as the offline solvers see it."""
    return time.monotonic() + current.leap


def hurry_solvers() -> None:
    """Make the time limit of this thread's running solver expire, so that it returns its bounds."""
    current.leap += _LEAP_SECONDS
