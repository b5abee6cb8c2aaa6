"""What every command does with its output, its errors and its exit status."""

import json
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

import typer
from rich.console import Console, RenderableType

from arena.base.errors import InputError, InternalError
from arena.base.printing import results_only
from arena.engine.last_input import last_input_kept
from arena.io.witness import beside
from arena.reports.steps import safe

# Exit statuses.
VIOLATION = 1
BAD_INPUT = 2
OUR_FAULT = 3
INTERRUPTED = 130


_STOP_SIGNALS = signal.SIGINT, signal.SIGTERM


@contextmanager
def _handling(numbers: Iterable[signal.Signals], handler: Callable[..., Any]) -> Iterator[None]:
    """Install a signal handler for the block, if this thread may."""
    is_main = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, handler) for number in numbers if is_main}
    try:
        yield
    finally:
        for number, old in before.items():
            signal.signal(number, old)


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Go on silently when a reader such as `head` exits, so the witness is still written."""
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
        """Print one JSON object, with `--json` only."""
        try:
            if self.as_json:
                print(json.dumps(data), file=self.stdout, flush=True)
        except BrokenPipeError:
            self._out.on_broken_pipe()

    def show(self, *parts: RenderableType) -> None:
        """Print lines and tables, unless `--json` was given."""
        if self.as_json:
            return
        for part in parts:
            part = safe(part) if isinstance(part, str) else part
            self._out.print(part, soft_wrap=hasattr(part, "plain"))

    def remark(self, message: str) -> None:
        """Print a message to standard error."""
        self._err.print(safe(message), soft_wrap=True)

    @contextmanager
    def progress(self, label: str, total: float | None) -> Iterator[Callable[..., None]]:
        """Show a progress bar. The yielded function takes the amount done, and a new label."""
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
        """Make a first Ctrl-C or SIGTERM call `stop`, and a second raise KeyboardInterrupt.

        The first raises nothing, because an exception is lost if the garbage collector is running a
        callback at that moment.
        """

        def handle(*_: object) -> None:
            for number in _STOP_SIGNALS:
                signal.signal(number, signal.default_int_handler)
            stop()

        with _handling(_STOP_SIGNALS, handle):
            yield

    def track(self, items: list[Any], label: str) -> Iterable[Any]:
        """Yield the items under a progress bar."""
        with self.progress(label, len(items)) as update:
            stride = len(items) // 500 + 1
            for start in range(0, len(items), stride):
                update(start)
                yield from items[start : start + stride]


@contextmanager
def terminal(
    as_json: bool, *, many_runs: bool = False, witness: Path | None = None
) -> Iterator[Terminal]:
    """Run a command's body: turn its errors into messages, and exit with its status.

    With `many_runs`, only the first lines that a user's code prints are shown. SIGTERM acts
    like Ctrl-C. If the code takes the process down, its input is saved beside `witness`.
    """
    crash = beside(witness, "crash") if witness else None
    with (
        results_only(many_runs) as stdout,
        _handling([signal.SIGTERM], signal.default_int_handler),
        last_input_kept(crash if crash and not crash.exists() else None, may_kill=True),
    ):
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
