"""Detecting code that draws from `random` or `numpy.random` instead of the coin."""

import pickle
import random
import sys
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")

_GENERATOR = getattr(random.random, "__self__", None)


def uses_global_random(work: Callable[[], T]) -> tuple[T, bool]:
    """Return the result of `work`, and whether it drew from a global generator.

    `work` may be called twice.
    """
    python_state = random.getstate()
    numpy_state = pickle.dumps(np.random.get_state())
    result = work()
    if numpy_state != pickle.dumps(np.random.get_state()):
        return result, True
    return result, python_state != random.getstate() and _draws_in_this_thread(work)


def _draws_in_this_thread(work: Callable[[], object]) -> bool:
    """Repeat `work` and watch its calls, since another thread may have moved the generator.

    The threads of a Dask worker do that. Watching is slow, so it is the second test.
    """
    drew = False

    def watch(frame: object, event: str, called: Any) -> None:
        nonlocal drew
        if event == "c_call" and getattr(called, "__self__", None) is _GENERATOR:
            drew = True

    if sys.getprofile() is not None:
        return True  # A profiler cannot be put back once it is displaced.
    sys.setprofile(watch)
    try:
        work()
    finally:
        sys.setprofile(None)
    return drew
