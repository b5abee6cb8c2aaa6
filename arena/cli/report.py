"""`arena report`."""

from collections import defaultdict
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from arena.base.errors import InputError, about
from arena.cli import flags
from arena.cli.outputs import check_outputs
from arena.cli.terminal import Terminal, terminal
from arena.io.files import place_of, read_documents, write_bytes
from arena.reports.loops import requests_lines
from arena.workers.store import is_store
from arena.workers.sweep_records import lines_of, stored_games

KINDS = ("png", "svg", "html")


def command(
    file: Annotated[
        Path, Argument(metavar="FILE", help="A witness, a saved policy, or a sweep's database.")
    ],
    picture: Annotated[
        Path, Option("--out", metavar="PICTURE", help="A file ending in .png, .svg or .html.")
    ],
    step: Annotated[
        int | None,
        Option(metavar="N", min=0, help="Show the tree of hydra or explore here, not at the end."),
    ] = None,
    index: Annotated[
        int | None,
        Option(metavar="N", min=1, help="Which witness or sweep of several, from 1."),
    ] = None,
    as_json: flags.Json = False,
) -> None:
    """Draw a witness, a learning curve or a sweep, as a picture or a page that needs no network."""
    with terminal(as_json) as out:
        kind = picture.suffix.lower().removeprefix(".")
        if kind not in KINDS:
            raise InputError(f"{picture}: the name must end in .png, .svg or .html")
        check_outputs([picture], reading=[file])
        if not find_spec("matplotlib"):
            raise InputError("pictures need the plot extra; install matplotlib")
        if is_store(file):
            if step is not None:
                raise InputError(f"{file}: --step is for witnesses, not sweeps")
            content, facts = _sweep(out, file, kind, index)
        elif _is_policy((documents := read_documents(file))[0]):
            if step is not None or index is not None:
                raise InputError(f"{file}: --step and --index are for witnesses, not policies")
            content, facts = _training(out, file, documents[0], kind)
        else:
            content, facts = _witness(out, file, documents, kind, step, index)
        write_bytes(content, picture)
        out.show(f"picture: {picture}")
        out.record({"out": str(picture), "format": kind, **facts})


def _is_policy(document: Any) -> bool:
    return isinstance(document, dict) and document.get("kind") == "policy"


def _sweep(out: Terminal, file: Path, kind: str, index: int | None) -> tuple[bytes, dict[str, Any]]:
    from arena.reports.pictures.output import render
    from arena.reports.pictures.sweep import Series, sweep_figure

    panels = defaultdict(list)
    for line in lines_of(stored_games(file)):
        panels[line.problem, line.size, line.measure].append(
            Series(line.label, line.points, line.bound)
        )
    chosen = (index or 1) - 1
    if not 0 <= chosen < len(panels):
        raise InputError(
            f"{file}: it holds {len(panels)} sweeps to draw, and no number {chosen + 1}"
        )
    if len(panels) > 1:
        for number, (problem, size, _) in enumerate(panels, 1):
            mark = " (drawn)" if number == chosen + 1 else ""
            out.show(f"--index {number}: {problem}, by {size}{mark}")
    (problem, size, measure), series = list(panels.items())[chosen]
    title = f"{problem}: the worst {measure} over the seeds"
    figure = sweep_figure(series, title=title, x_label=size, y_label=measure)
    return render(figure, kind, title), {
        "kind": "sweep",
        "index": chosen + 1,
        "sweeps": len(panels),
    }


def _training(out: Terminal, file: Path, document: Any, kind: str) -> tuple[bytes, dict[str, Any]]:
    from arena.reports.pictures.curves import Curve
    from arena.reports.pictures.output import render

    with about(str(file)):
        curve = Curve(document)
    out.show(curve.title, *curve.lines)
    return render(curve.figure(), kind, curve.title, curve.table()), {"kind": "training"}


def _witness(
    out: Terminal, file: Path, documents: list[Any], kind: str, step: int | None, index: int | None
) -> tuple[bytes, dict[str, Any]]:
    from arena.reports.pictures.witness import report
    from arena.reports.replayed_witness import replay_witness

    count, witnesses = len(documents), []
    if index and index > count:
        raise InputError(f"{file}: --index {index}, but its last witness is number {count}")
    for number, document in enumerate(out.track(documents, "checking")):
        with about(place_of(file, number, count)):
            witnesses.append(replay_witness(document))
    chosen = index - 1 if index else max(range(count), key=lambda n: witnesses[n].badness)
    with about(place_of(file, chosen, count)):
        content, steps, remarks = report(witnesses, chosen, kind, step)
    drawn = witnesses[chosen]
    out.show(drawn.title, *drawn.lines(), *requests_lines(drawn.instance), *remarks)
    facts = {"index": chosen + 1, "witnesses": count, "steps": steps, "remarks": remarks}
    return content, {"kind": "witness", **facts}
