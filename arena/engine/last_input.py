"""Keeping the input of the current run outside this process, in case the algorithm takes it down.

Code in C can abort the process, or hang where no exception reaches it. So a run of a user's
algorithm first writes its events to shared memory. A small second process, `last_input_guard`,
watches that memory, and saves the input if this process dies or stops in the middle of a run.
"""

import mmap
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from arena.base import watchdog
from arena.base.origins import HOME
from arena.base.states import Shared
from arena.engine import last_input_guard as layout

_SIZE = 2**26  # Only the pages that are written take up memory.
# Writing starts afresh beyond this offset, unless one input needs more.
_USUAL_SIZE = 2**22
_MAX_CACHED = 10_000


@dataclass(eq=False, slots=True)
class Entry(Shared):
    """Some events of a run, linked to those before. Copies of a run share their past entries."""

    before: "Entry | None"
    pickled: bytes
    epoch: object = None  # The `Recorder._epoch` in which it was written, at `offset`.
    offset: int = 0

    def __reduce__(self) -> tuple[Any, ...]:
        return type(None), ()  # It means nothing in another process.


class Recorder:
    """Writes the entries of one thread's runs. The guard is started by the first of them."""

    def __init__(self, destination: Path | None, *, may_kill: bool) -> None:
        self._arguments = [str(destination or ""), str(int(may_kill))]
        self._guard: subprocess.Popen[bytes] | None = None
        self._epoch, self._end, self._restart_at = object(), layout.START, _USUAL_SIZE
        self._pickles: dict[int, tuple[Any, bytes]] = {}

    def entry(self, before: Entry | None, value: Any) -> Entry:
        """Make an entry. A search uses the same settings and requests again and again."""
        if isinstance(value, list):
            return Entry(before, _pickled(value))
        if id(value) not in self._pickles:
            if len(self._pickles) > _MAX_CACHED:
                self._pickles.clear()
            self._pickles[id(value)] = value, _pickled(value)
        return Entry(before, self._pickles[id(value)][1])

    def begin(self, entry: Entry, call_seconds: float) -> None:
        """Announce that the algorithm is about to play this entry."""
        if self._guard is None:
            self._start_guard()
        if self._end > self._restart_at:
            self._epoch, self._end = object(), layout.START
            self._write(entry)
            self._restart_at = min(max(_USUAL_SIZE, 2 * self._end), _SIZE // 2)
        else:
            self._write(entry)
        self._header[layout.SECONDS] = min(int(call_seconds) + 1, 2**31)
        self._header[layout.CURRENT] = entry.offset if entry.epoch is self._epoch else 0

    def end(self) -> None:
        if self._guard:
            self._header[layout.CURRENT] = 0

    def _write(self, last: Entry) -> None:
        """Write the entries up to `last` that are not in memory yet, as far as they fit."""
        missing = []
        entry: Entry | None = last
        while entry is not None and entry.epoch is not self._epoch:
            missing.append(entry)
            entry = entry.before
        for entry in reversed(missing):
            link = layout.LINK.pack(entry.before.offset if entry.before else 0, len(entry.pickled))
            end = self._end + len(link) + len(entry.pickled)
            if end > _SIZE:
                return
            self._memory[self._end : end] = link + entry.pickled
            entry.epoch, entry.offset, self._end = self._epoch, self._end, end

    def _start_guard(self) -> None:
        with tempfile.TemporaryFile() as file:
            file.truncate(_SIZE)
            self._memory = mmap.mmap(file.fileno(), _SIZE)
            self._header = memoryview(self._memory)[: layout.START].cast("q")
            arguments = [str(file.fileno()), str(HOME), *self._arguments]
            self._guard = subprocess.Popen(
                [sys.executable, "-P", layout.__file__, *arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                pass_fds=[file.fileno()],
                start_new_session=True,  # Ctrl-C must not reach it.
            )
        watchdog.heartbeats[threading.get_ident()] = self._beat

    def _beat(self) -> None:
        self._header[layout.BEATS] += 1

    def close(self) -> None:
        if self._guard:
            watchdog.heartbeats.pop(threading.get_ident(), None)
            self._guard.kill()
            self._guard.communicate()


def _pickled(value: Any) -> bytes:
    with suppress(pickle.PicklingError, AttributeError, TypeError):
        return pickle.dumps(value)
    return b""  # The run goes on, although it could not be saved.


class _Current(threading.local):
    recorder: Recorder | None = None


current = _Current()


def stand_down() -> None:
    """Call this before the process exits on purpose, or the guard would take that for a crash."""
    if current.recorder:
        current.recorder.end()


def _forget_recorder() -> None:
    current.recorder = None


if hasattr(os, "register_at_fork"):  # A child must not write to its parent's memory.
    os.register_at_fork(after_in_child=_forget_recorder)


@contextmanager
def last_input_kept(destination: Path | None = None, *, may_kill: bool = False) -> Iterator[None]:
    """Record this thread's runs of users' algorithms. Nested uses have no effect.

    Args:
        destination: Where the input goes after a crash. By default it goes in `witnesses/`.
        may_kill: Whether the guard may end this process if it hangs. It must not end a host.
    """
    if current.recorder or os.name != "posix":
        yield
        return
    recorder = current.recorder = Recorder(destination, may_kill=may_kill)
    try:
        yield
    finally:
        current.recorder = None
        recorder.close()
