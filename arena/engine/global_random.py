"""Saving, seeding and restoring the generators that outlive a run, such as that of `random`."""

import pickle
import random
import threading
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from arena.base.watchdog import THREAD_NAME

T = TypeVar("T")


def state_of(generator: Any) -> Any:
    """Return the state of a generator of Python or numpy, in a form that `==` can compare."""
    if isinstance(generator, random.Random):
        return generator.getstate()
    if isinstance(generator, np.random.Generator):
        return pickle.dumps(generator.bit_generator.state)
    return pickle.dumps(generator.get_state(legacy=False))


def set_state(generator: Any, state: Any) -> None:
    if isinstance(generator, random.Random):
        generator.setstate(state)
    elif isinstance(generator, np.random.Generator):
        generator.bit_generator.state = pickle.loads(state)
    else:
        generator.set_state(pickle.loads(state))


def seeded_state(generator: Any, seed: int) -> Any:
    """Return the state that a generator of the same kind has with this seed."""
    if isinstance(generator, random.Random):
        return state_of(random.Random(seed))
    bits = getattr(np.random, pickle.loads(state_of(generator))["bit_generator"])
    return state_of(type(generator)(bits(seed)))


def uses_global_random(work: Callable[[], T]) -> tuple[T, bool]:
    """Return the result of `work`, and whether it moved a global generator, which is then put back.

    Only a library or a thread that bypasses `surroundings` does that. A thread of the host's
    might do it too, so beside one the answer is always no.
    """
    if sum(thread.name != THREAD_NAME for thread in threading.enumerate()) > 1:
        return work(), False
    generators = random._inst, np.random.mtrand._rand
    before = [state_of(generator) for generator in generators]
    result = work()
    if before == [state_of(generator) for generator in generators]:
        return result, False
    for generator, state in zip(generators, before, strict=True):
        set_state(generator, state)
    return result, True
