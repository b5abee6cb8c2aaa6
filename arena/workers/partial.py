"""How a task tells its pool what it has found so far, so that an interruption loses little."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from arena.io.checkpoints import Periodic


class _Current(threading.local):
    channel: Periodic | None = None


_current = _Current()


def offer_partial(compute: Callable[[], Any], *, now: bool = False) -> None:
    """Call this often within a task. Every few seconds, the JSON that it computes is sent."""
    if _current.channel:
        _current.channel.offer(compute, now=now)


@contextmanager
def partials_to(send: Callable[[Any], None] | None) -> Iterator[None]:
    """Within the block, this thread's partial results go to `send`."""
    outer, _current.channel = _current.channel, Periodic(send) if send else None
    try:
        yield
    finally:
        _current.channel = outer
