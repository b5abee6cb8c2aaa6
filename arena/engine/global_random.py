"""Noticing that code takes chance from `random` or `numpy.random` instead of the coin."""

import pickle
import random
import sys
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")

_GENERATOR = getattr(random.random, "__self__", None)


def uses_global_random(work: Callable[[], T]) -> tuple[T, bool]:
    """The result of the work, and whether it drew on a global generator. It may be done twice."""
    plain, numpys = random.getstate(), pickle.dumps(np.random.get_state())
    result = work()
    if numpys != pickle.dumps(np.random.get_state()):
        return result, True
    return result, plain != random.getstate() and _draws_in_this_thread(work)


def _draws_in_this_thread(work: Callable[[], object]) -> bool:
    """Other threads draw too, as those of a Dask worker do. Watching every call is slow."""
    drew = False

    def watch(frame: object, event: str, called: Any) -> None:
        nonlocal drew
        drew |= event == "c_call" and getattr(called, "__self__", None) is _GENERATOR

    if sys.getprofile() is not None:
        return True  # A profiler cannot be put back once it is displaced.
    sys.setprofile(watch)
    try:
        work()
    finally:
        sys.setprofile(None)
    return drew
