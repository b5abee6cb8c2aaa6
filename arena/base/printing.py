"""Redirecting what a user's code prints, so that standard output holds only the results."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from typing import TextIO

MAX_LINES = 30


class FirstLines(io.TextIOBase):
    """A stream that passes on about `MAX_LINES` lines, and discards the rest."""

    def __init__(self, target: TextIO) -> None:
        self._target, self._left = target, MAX_LINES

    def write(self, text: str) -> int:
        if self._left > 0:
            self._target.write(text)
            # Every 200 characters count as a line too, so that one endless line is also cut.
            self._left -= text.count("\n") + len(text) // 200
            if self._left <= 0:
                self._target.write("\n(Further printing is hidden. `arena run` shows all of it.)\n")
        return len(text)


@contextmanager
def results_only(first_lines: bool) -> Iterator[TextIO]:
    """Yield a stream to the real standard output, and redirect all other output to standard error.

    With `first_lines`, only the first lines that Python code prints are shown.
    """
    with ExitStack() as stack:
        stdout: TextIO = sys.stdout
        if id(stdout) == id(sys.__stdout__):
            # A C library or a child process writes to file descriptor 1, bypassing sys.stdout.
            stdout.flush()
            saved = os.dup(1)
            stack.callback(_restore, saved)
            stdout = stack.enter_context(
                open(saved, "w", encoding=stdout.encoding, errors="backslashreplace", closefd=False)
            )
            os.dup2(2, 1)
        stack.enter_context(redirect_stdout(FirstLines(sys.stderr) if first_lines else sys.stderr))
        yield stdout


def _restore(saved: int) -> None:
    """Point file descriptor 1 back at the original standard output."""
    with suppress(OSError):
        sys.stdout.flush()
    os.dup2(saved, 1)
    os.close(saved)
