"""How a long search talks to whoever started it."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple


def _ignore(done: float, status: str | None = None) -> None:
    """Show no progress."""


def _ignore_result(witness: Callable[[], Any]) -> None:
    """Keep nothing."""


class Monitor(NamedTuple):
    """A command's progress bar, Ctrl-C handler and checkpoint. The defaults do nothing."""

    # Takes the share of the budget that is spent, and perhaps a line of status.
    progress: Callable[..., None] = _ignore
    # Takes the function that asks the search to stop. Within the context, Ctrl-C calls it.
    on_interrupt: Callable[[Callable[[], None]], AbstractContextManager[object]] = nullcontext
    # Takes a function that builds the witness of the best result so far, or returns None if there
    # is nothing new. It is called often, and calls that function every few seconds.
    keep: Callable[[Callable[[], Any]], None] = _ignore_result
