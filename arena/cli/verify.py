"""`arena verify`."""

from dataclasses import asdict

from arena.cli import flags
from arena.cli.terminal import VIOLATION, terminal
from arena.io.files import place_of
from arena.io.verification import verify


def command(file: flags.File, as_json: flags.Json = False) -> None:
    """Check a witness with the referee alone. A refused one gives status 1."""
    with terminal(as_json) as out:
        verdicts = verify(file)
        for index, verdict in enumerate(verdicts):
            out.record({"valid": verdict.valid, **asdict(verdict)})
            place = place_of(file, index, len(verdicts))
            out.show(f"{place}: {verdict}")
            if not verdict.valid:
                out.status = VIOLATION
