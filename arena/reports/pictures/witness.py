"""The whole report on a witness: which pictures it gets, and what the page says around them."""

from collections.abc import Sequence
from typing import NamedTuple

from arena.base.errors import InputError
from arena.problems.hydra.animation import hydra_film
from arena.reports.animation import Film
from arena.reports.pictures import page
from arena.reports.pictures.diagram import diagram
from arena.reports.pictures.output import image, svg
from arena.reports.pictures.tree import tree_figure
from arena.reports.replayed_witness import Exhibit
from arena.reports.steps import Steps, brief, steps_of
from arena.toolkit.counter_animation import counters_film, explores

MOST_FRAMES = 400
MOST_ROWS = 400
_NO_COUNTERS = "The counters are not shown: the catalogue's explore does not repeat this run."


class Report(NamedTuple):
    """`steps` is the last step of its tree, if it has one."""

    content: bytes
    steps: int | None
    remarks: list[str]


def report(exhibits: Sequence[Exhibit], chosen: int, kind: str, step: int | None) -> Report:
    """On one of the witnesses of a file. A page also lists the others."""
    exhibit, film, remarks = exhibits[chosen], None, []
    if exhibit.instance.problem.name == "hydra":
        film = hydra_film(exhibit)
    elif explores(exhibit) and not (film := counters_film(exhibit)):
        remarks.append(_NO_COUNTERS)
    if step is not None and film is None:
        raise InputError(
            remarks[0] if remarks else "--step is for the trees of hydra and explore; leave it out"
        )
    last = film.last if film else 0
    step = last if step is None else step
    if step > last:
        raise InputError(f"--step {step}: the steps of this run are 0 to {last}")
    if len(exhibits) > 1:
        remarks.append(f"This is witness {chosen + 1} of {len(exhibits)}; --index picks another.")

    if kind == "html":
        content = _page(exhibits, exhibit, film, step, remarks).encode()
    else:
        trees = [tree_figure(film, next(film.frames({step})))] if film else []
        content = image([diagram(exhibit), *trees], kind)
    return Report(content, film.last if film else None, remarks)


def _page(
    exhibits: Sequence[Exhibit], exhibit: Exhibit, film: Film | None, step: int, remarks: list[str]
) -> str:
    instance, verdict = exhibit.instance, exhibit.verdict
    note = [f"Note: {exhibit.note}"] if exhibit.note else []
    parts = [
        page.paragraphs([*exhibit.lines(), *note, *remarks]),
        page.picture(svg(diagram(exhibit, headed=False))),
    ]
    if film:
        steps = sorted({*range(0, film.last, film.last // MOST_FRAMES + 1), step, film.last})
        frames = list(film.frames(set(steps)))
        live = svg(tree_figure(film, frames[0], live=True))
        parts.append(page.slider(live, frames, steps.index(step)))
        if len(steps) <= film.last:
            parts.append(page.paragraphs(["The slider skips steps; --step N adds any one."]))
    ledgers = {run.head: run.ledger for run in exhibit.runs}
    parts += [
        page.heading("Step by step"),
        page.paragraphs([f"Setting: {brief(instance.setting.to_json())}"]),
        page.table(steps_of(instance, ledgers, MOST_ROWS)),
        page.heading("What the referee found"),
        page.paragraphs(f"Checked: {fact}." for fact in verdict.checked),
        page.paragraphs(f"Not checked: {fact}." for fact in verdict.unchecked),
    ]
    if len(exhibits) > 1:
        rows = [[str(n), each.title, "\n".join(each.lines())] for n, each in enumerate(exhibits, 1)]
        listed = Steps(["index", "run", "figures"], rows)
        parts += [page.heading("All witnesses in the file"), page.table(listed)]
    return page.page(exhibit.title, parts)
