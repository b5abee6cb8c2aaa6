"""Compiling the hot loops of the optima. Nothing here imports numba until it is needed."""

from collections.abc import Callable
from typing import Any

# What may run in plain Python before numba is worth its start: in one call, and in all.
_STEPS_AT_ONCE = 100_000
_STEPS_IN_ALL = 1_000_000


class Compiled:
    """A function that is compiled on its first call, and cached on disk where that is allowed."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.plain = function
        self.plain_steps = 0
        self._fast: Any = None

    @property
    def patience(self) -> int:
        """How many steps a caller that has the choice should try with `plain` first."""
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
        except (RuntimeError, OSError):  # No folder takes the cache, or the disk is full.
            self._fast = compiler(self.plain)
            return self._fast(*arguments)
