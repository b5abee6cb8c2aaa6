"""Saving the best result so far while a long command runs, so that a kill loses only seconds."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from arena.base.errors import InputError
from arena.io.files import write_json

# The pause before the first saving, and the shortest and the longest pause between two.
_FIRST_SECONDS, _MIN_SECONDS, _MAX_SECONDS = 0.5, 2, 4
# Within those limits, a pause is this many times as long as the saving before it took.
_PAUSE_FACTOR = 10


class Periodic:
    """Passes a value to `save` every few seconds. The value is computed only when that is due."""

    def __init__(self, save: Callable[[Any], None]) -> None:
        self._save = save
        self._due = time.monotonic() + _FIRST_SECONDS

    def offer(self, compute: Callable[[], Any], *, now: bool = False) -> None:
        """`compute` returns None if there is nothing new to save."""
        start = time.monotonic()
        if start < self._due and not now:
            return
        if (value := compute()) is not None:
            self._save(value)
        end = time.monotonic()
        pause = min(max(_PAUSE_FACTOR * (end - start), _MIN_SECONDS), _MAX_SECONDS)
        self._due = end + (_FIRST_SECONDS if value is None else pause)


class Checkpoint(Periodic):
    """Writes JSON to the file that will hold the final result.

    If the user has named none, it writes to a file in `witnesses/`, which `discard` removes.
    """

    def __init__(self, path: Path | None, label: str, suffix: str = ".json") -> None:
        super().__init__(self._write)
        self._is_own = path is None
        self.path = path or Path("witnesses", f"{label}-unfinished-{os.getpid()}{suffix}")
        self._made_folder = self._is_own and not self.path.parent.exists()

    def _write(self, document: Any) -> None:
        # A pipe or a device must get the final result alone.
        if self.path.is_file() or not self.path.exists():
            with suppress(InputError):  # Writing the final result will report it.
                write_json(document, self.path)

    def discard(self) -> None:
        """Call this once the final result is saved."""
        if self._is_own and self.path.is_file():
            self.path.unlink()
            if self._made_folder:
                with suppress(OSError):  # It holds other files by now.
                    self.path.parent.rmdir()
