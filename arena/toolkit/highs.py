"""Creating solvers of HiGHS, so that they also work in a forked process."""

import os
import sys
from typing import Any, cast


def new_highs(**options: Any) -> Any:
    """Return a silent solver with these options. Only one thread at a time may use it."""
    import highspy

    solver = cast(Any, highspy).Highs()
    for option, value in {"output_flag": False, **options}.items():
        solver.setOptionValue(option, value)
    return solver


def _stop_threads() -> None:
    """A child would wait for ever for the threads of HiGHS, which a fork does not copy.

    The next solve starts new ones. HiGHS keeps separate threads for each thread that calls it.
    """
    if highspy := sys.modules.get("highspy"):
        highspy.Highs.resetGlobalScheduler(True)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_stop_threads)
