"""Compiles the hot loops of the offline solvers with numba, which is imported only when needed."""

from collections.abc import Callable
from typing import Any

# How many steps may run in plain Python before numba's start-up time pays off: in one call, and
# over all calls.
_STEPS_AT_ONCE = 100_000
_STEPS_IN_ALL = 1_000_000


class Compiled:
    """A function that is compiled on its first call, and cached on disk where possible.

    Attributes:
        plain: The uncompiled function.
        plain_steps: The steps that callers have run with `plain` so far. They add to it themselves.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.plain = function
        self.plain_steps = 0
        self._fast: Any = None

    @property
    def plain_step_limit(self) -> int:
        """How many steps a caller should run with `plain` before it resorts to compiling."""
        if self._fast is not None:
            return 0
        return max(0, min(_STEPS_AT_ONCE, _STEPS_IN_ALL - self.plain_steps))

    def __call__(self, *arguments: Any) -> Any:
        if self._fast is not None:
            return self._fast(*arguments)
        import numba

        compiler: Any = numba.njit
        try:
            self._fast = compiler(cache=True)(self.plain)
            return self._fast(*arguments)
        except (RuntimeError, OSError):  # No cache folder is writable, or the disk is full.
            self._fast = compiler(self.plain)
            return self._fast(*arguments)
