"""How a long search talks to whoever started it."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple


def _ignore(done: float, status: str | None = None) -> None:
    """Show no progress."""


class Monitor(NamedTuple):
    """A command's progress bar and Ctrl-C handler. The defaults do nothing."""

    # Takes the share of the budget that is spent, and perhaps a line of status.
    progress: Callable[..., None] = _ignore
    # Takes the function that asks the search to stop. Within the context, Ctrl-C calls it.
    on_interrupt: Callable[[Callable[[], None]], AbstractContextManager[object]] = nullcontext
