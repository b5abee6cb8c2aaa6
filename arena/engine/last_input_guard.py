"""The process that saves the input of a run that has aborted or hung. See `last_input`.

It runs as a script, and imports the arena only once there is something to save.

The shared memory starts with three integers: the offset of the entry that is being played, or 0;
the time limit of a call; and a count of the watchdog's heartbeats. Each entry is the offset of the
one before it, a length, and a pickle. The first entry of a run holds its setting.
"""

import mmap
import os
import pickle
import select
import signal
import struct
import sys
from typing import Any

CURRENT, SECONDS, BEATS = range(3)
START = 24
LINK = struct.Struct("qq")

_POLL_SECONDS = 0.5
# A call is given up this long after its limit, by when the watchdog would have interrupted it.
_GRACE_SECONDS = 4


def _entries(memory: mmap.mmap, offset: int) -> list[bytes]:
    """Return the pickles of a run, oldest first."""
    found = []
    while offset:
        start = offset + LINK.size
        offset, length = LINK.unpack_from(memory, offset)
        found.append(memory[start : start + length])
    return found[::-1]


def _has_hung(header: Any) -> bool:
    """Wait until the watched process ends or hangs, and say which."""
    beats, silence = -1, 0.0
    # Its end closes the pipe, which makes the pipe readable.
    while not select.select([sys.stdin], [], [], _POLL_SECONDS)[0]:
        is_stuck = header[CURRENT] and header[BEATS] == beats
        silence = silence + _POLL_SECONDS if is_stuck else 0
        beats = header[BEATS]
        if silence > header[SECONDS] + _GRACE_SECONDS:
            return True
    return False


def _save(entries: list[bytes], destination: str, what: str) -> None:
    from pkgutil import resolve_name

    save = resolve_name("arena.io.crashes:save_last_input")
    print(save(list(map(pickle.loads, entries)), destination, what), file=sys.stderr, flush=True)


def main(descriptor: str, home: str, destination: str, may_kill: str) -> None:
    watched = os.getppid()
    memory = mmap.mmap(int(descriptor), 0)
    header = memoryview(memory)[:START].cast("q")
    has_hung = _has_hung(header)
    entries = _entries(memory, header[CURRENT])
    try:
        if entries and all(entries):
            sys.path.insert(0, home)
            what = "hangs where Python cannot interrupt it" if has_hung else "was running"
            _save(entries, destination, what if has_hung else f"{what} when the process died")
    finally:
        if has_hung and int(may_kill):
            os.kill(watched, signal.SIGKILL)


if __name__ == "__main__":
    main(*sys.argv[1:])
