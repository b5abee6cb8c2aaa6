"""What every command does with its output, its errors and its exit status."""

import json
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TextIO

import typer
from rich.console import Console, RenderableType

from arena.base.errors import InputError, InternalError
from arena.base.printing import results_only
from arena.reports.steps import safe

VIOLATION, BAD_INPUT, OUR_FAULT, INTERRUPTED = 1, 2, 3, 130


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """A reader such as `head` has left. The witness is still written, and the status true."""
        os.dup2(os.open(os.devnull, os.O_WRONLY), self.file.fileno())
        self.quiet = True


class Terminal:
    """Results go to standard output, as text or as JSON. All else goes to standard error."""

    def __init__(self, as_json: bool, stdout: TextIO) -> None:
        self.as_json = as_json
        self.stdout = stdout
        self.status = 0
        self._out = _Console(file=stdout, width=None if stdout.isatty() else 120)
        self._err = _Console(file=sys.stderr)

    def record(self, data: dict[str, Any]) -> None:
        try:
            if self.as_json:
                print(json.dumps(data), file=self.stdout, flush=True)
        except BrokenPipeError:
            self._out.on_broken_pipe()

    def show(self, *parts: RenderableType) -> None:
        for part in () if self.as_json else parts:
            part = safe(part) if isinstance(part, str) else part
            self._out.print(part, soft_wrap=hasattr(part, "plain"))

    def remark(self, message: str) -> None:
        self._err.print(safe(message), soft_wrap=True)

    @contextmanager
    def progress(self, label: str, total: float | None) -> Iterator[Callable[..., None]]:
        """A bar that vanishes when done. It yields a function of the amount done and a label."""
        if not self._err.is_terminal:
            yield lambda *_: None
            return
        from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

        columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
        with Progress(*columns, console=self._err, transient=True) as bar:
            task = bar.add_task(label, total=total)
            yield lambda done, label=None: bar.update(task, completed=done, description=label)

    @contextmanager
    def on_interrupt(self, stop: Callable[[], None]) -> Iterator[None]:
        """A first Ctrl-C asks to stop, and a second interrupts.

        An exception can be lost, if it is raised while the garbage collector runs a callback.
        """

        def handle(*_: object) -> None:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            stop()

        if threading.current_thread() is not threading.main_thread():
            yield
            return
        before = signal.signal(signal.SIGINT, handle)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, before)

    def track(self, items: list[Any], label: str) -> Iterable[Any]:
        with self.progress(label, len(items)) as update:
            stride = len(items) // 500 + 1
            for start in range(0, len(items), stride):
                update(start)
                yield from items[start : start + stride]


@contextmanager
def terminal(as_json: bool, *, many_runs: bool = False) -> Iterator[Terminal]:
    """With `many_runs`, only the first lines that a user's code prints are shown."""
    with results_only(many_runs) as stdout:
        out = Terminal(as_json, stdout)
        with _errors_as_status(out):
            yield out
    raise typer.Exit(out.status)


@contextmanager
def _errors_as_status(out: Terminal) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        out.remark(f"error: {error}")
        out.status = BAD_INPUT
    except Exception as error:
        # Python's own status for a crash is 1, which here would claim a violation.
        detail = str(error) if isinstance(error, InternalError) else traceback.format_exc()
        out.remark(f"internal error, please report it: {detail}")
        out.status = OUR_FAULT
