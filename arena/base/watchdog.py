"""Interrupting a call of a user's code that does not return.

A background thread inspects the stacks of all threads at intervals and looks for frames of
`guarded` and `guarded_loop`. The call itself therefore needs no timer, and has almost no overhead.
"""

import ctypes
import gc
import os
import sys
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from types import FrameType
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")

CALL_SECONDS = 5  # The default time limit for one call of an algorithm.
_POLL_SECONDS = 0.1

THREAD_NAME = "arena watchdog"

# For some threads, a function to call at each poll at which none of their calls is overdue.
heartbeats: dict[int, Callable[[], None]] = {}

_thread: threading.Thread | None = None
_collecting = False  # Whether the garbage collector is running.


class Hang(BaseException):
    """Raised inside a call that takes too long. `except Exception` does not catch it."""


class _Call(NamedTuple):
    """A call that is being timed: the frame of its guard and, in a loop, which call it is."""

    guard: FrameType
    label: Hashable


def guarded(seconds: float, function: Callable[..., T], /, *arguments: Any) -> T:
    """Call the function, and raise `Hang` inside it if it runs for longer than `seconds`."""
    if _thread is None:
        _start_watching()
    return function(*arguments)


def guarded_loop(seconds: float, current_call: Callable[[], Hashable], loop: Callable[[], T]) -> T:
    """Run a loop that makes many calls, and raise `Hang` inside any that exceeds `seconds`.

    This is faster than `guarded` around each call. `current_call` is asked from another thread. It
    returns a different value during each call, and None between calls, which is not timed.
    """
    if _thread is None:
        _start_watching()
    return loop()


def _start_watching() -> None:
    global _thread
    _thread = threading.Thread(target=_watch_until_error, name=THREAD_NAME, daemon=True)
    _thread.start()
    if _note_collection not in gc.callbacks:
        gc.callbacks.append(_note_collection)


def _forget_thread() -> None:
    global _thread
    _thread = None


if hasattr(os, "register_at_fork"):  # Threads do not survive a fork.
    os.register_at_fork(after_in_child=_forget_thread)
    os.register_at_fork(after_in_child=heartbeats.clear)


def _note_collection(phase: str, info: object) -> None:
    global _collecting
    _collecting = phase == "start"


def _stack(frame: FrameType | None) -> Iterator[FrameType]:
    """Yield a frame and its callers, innermost first."""
    while frame:
        yield frame
        frame = frame.f_back


def _calls(top: FrameType) -> Iterator[_Call]:
    """Yield the guarded calls in progress on a stack, innermost first."""
    for frame in _stack(top):
        if frame.f_code is guarded.__code__:
            yield _Call(frame, None)
        elif frame.f_code is guarded_loop.__code__:
            label = frame.f_locals["current_call"]()
            if label is not None:
                yield _Call(frame, label)


def _watch_until_error() -> None:
    try:
        _watch()
    finally:
        _forget_thread()  # The next guard starts a new one.


def _watch() -> None:
    """Track how long each guarded call has run, and interrupt those that exceed their limit."""
    running_for: dict[_Call, float] = {}
    pause = _POLL_SECONDS
    while True:
        before = time.monotonic()
        time.sleep(pause)
        # A long gap between two polls counts as a short one: the machine may have been asleep.
        elapsed = min(time.monotonic() - before, 2 * _POLL_SECONDS)
        previous, running_for = running_for, {}
        pause = _POLL_SECONDS
        for thread, top in sys._current_frames().items():
            is_debugged = any(frame.f_globals.get("__name__") == "bdb" for frame in _stack(top))
            calls = [] if is_debugged else list(_calls(top))
            for call in calls:
                running_for[call] = previous[call] + elapsed if call in previous else 0
            # Only the innermost call is interrupted. It reports the hang to the one around it.
            if not calls or running_for[calls[0]] < calls[0].guard.f_locals["seconds"]:
                if beat := heartbeats.get(thread):
                    beat()
            elif _can_interrupt(thread, calls[0]):
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(thread), ctypes.py_object(Hang)
                )
                pause = _POLL_SECONDS / 10  # A bare `except` may swallow it, so repeat it soon.


def _can_interrupt(thread: int, call: _Call) -> bool:
    """Whether the thread is still inside the call, and not in code that the collector has called.

    An exception raised in a finalizer or a callback of the garbage collector would only be printed.
    Hypothesis installs such a callback, named `gc_callback`.
    """
    top = sys._current_frames().get(thread)
    if top is None or _collecting or top.f_code.co_name in ("gc_callback", "_note_collection"):
        return False
    return call in _calls(top)
