"""Keeping what a user's code prints away from the results."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from typing import TextIO

MAX_LINES = 30


class FirstLines(io.TextIOBase):
    def __init__(self, target: TextIO) -> None:
        self._target, self._left = target, MAX_LINES

    def write(self, text: str) -> int:
        if self._left > 0:
            self._target.write(text)
            self._left -= text.count("\n") + len(text) // 200
            if self._left <= 0:
                self._target.write("\n(Further printing is hidden. `arena run` shows all of it.)\n")
        return len(text)


@contextmanager
def results_only(first_lines: bool) -> Iterator[TextIO]:
    """Yield standard output, and send all else that is written there to standard error."""
    with ExitStack() as stack:
        stdout: TextIO = sys.stdout
        if id(stdout) == id(sys.__stdout__):
            # A C library or a child process writes to the descriptor, past sys.stdout.
            stdout.flush()
            stack.callback(_restore, saved := os.dup(1))
            stdout = stack.enter_context(
                open(saved, "w", encoding=stdout.encoding, errors="backslashreplace", closefd=False)
            )
            os.dup2(2, 1)
        stack.enter_context(redirect_stdout(FirstLines(sys.stderr) if first_lines else sys.stderr))
        yield stdout


def _restore(saved: int) -> None:
    with suppress(OSError):
        sys.stdout.flush()
    os.dup2(saved, 1)
    os.close(saved)
