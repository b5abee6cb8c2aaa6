"""Cutting off a call of a user's code that does not return.

A thread looks at the running frames now and then, so a call itself pays nothing for being watched.
"""

import ctypes
import sys
import threading
import time
from collections.abc import Callable, Iterator
from types import FrameType
from typing import Any, TypeVar

T = TypeVar("T")

CALL_SECONDS = 5
_PAUSE = 0.1

_thread: threading.Thread | None = None


class Hang(BaseException):
    """Raised inside the call. It is no Exception, so that the code is unlikely to catch it."""


def guarded(seconds: float, function: Callable[..., T], /, *arguments: Any) -> T:
    """Call the function, and raise Hang in it if it runs for longer than this."""
    global _thread
    if _thread is None or not _thread.is_alive():  # A forked process has lost it.
        _thread = threading.Thread(target=_watch, name="arena watchdog", daemon=True)
        _thread.start()
    return function(*arguments)


def _stack(frame: FrameType | None) -> Iterator[FrameType]:
    while frame:
        yield frame
        frame = frame.f_back


def _watch() -> None:
    # A long gap between two looks counts as a short one: the machine may have been asleep.
    waited: dict[FrameType, float] = {}
    pause = _PAUSE
    while True:
        before = time.monotonic()
        time.sleep(pause)
        passed, earlier = min(time.monotonic() - before, 2 * _PAUSE), waited
        waited, pause = {}, _PAUSE
        for thread, top in sys._current_frames().items():
            frames = list(_stack(top))
            if any(frame.f_globals.get("__name__") == "bdb" for frame in frames):
                continue  # Somebody is in the debugger.
            calls = [frame for frame in frames if frame.f_code is guarded.__code__]
            waited |= {call: earlier.get(call, -passed) + passed for call in calls}
            # An inner call is cut first, and reports to the one around it.
            if (
                calls
                and waited[calls[0]] >= calls[0].f_locals["seconds"]
                and _is_in(thread, calls[0])
            ):
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(thread), ctypes.py_object(Hang)
                )
                pause = _PAUSE / 10  # A bare `except` may swallow it, so it comes again soon.


def _is_in(thread: int, call: FrameType) -> bool:
    """Hypothesis hooks into the garbage collector, where an exception would only be printed."""
    top = sys._current_frames().get(thread)
    return call in _stack(top) and getattr(top, "f_code", call.f_code).co_name != "gc_callback"
