"""Assemble the report on a witness: its pictures and, for an HTML page, the text around them."""

from collections.abc import Sequence
from typing import NamedTuple

from arena.base.errors import InputError
from arena.reports.animation import Animation, NoAnimation
from arena.reports.drawing import drawing_of
from arena.reports.loops import requests_lines
from arena.reports.pictures import page
from arena.reports.pictures.diagram import diagram
from arena.reports.pictures.output import image, svg
from arena.reports.pictures.tree import tree_figure
from arena.reports.replayed_witness import ReplayedWitness
from arena.reports.steps import steps_of
from arena.reports.text import TextTable, brief

MOST_FRAMES = 400
MOST_ROWS = 400


class Report(NamedTuple):
    """A finished report.

    Attributes:
        content: The bytes of the file.
        steps: The number of the animation's last step, or None if there is no animation.
        remarks: Notes to show to the user.
    """

    content: bytes
    steps: int | None
    remarks: list[str]


def report(
    witnesses: Sequence[ReplayedWitness], chosen: int, kind: str, step: int | None
) -> Report:
    """Build the report on `witnesses[chosen]`. An HTML page also lists the other witnesses.

    `kind` is "png", "svg" or "html". `step` is the animation's step to show, by default its last.
    """
    replayed, animation, remarks = witnesses[chosen], None, []
    try:
        animation = drawing_of(replayed.instance.problem).animation(replayed)
    except NoAnimation as reason:
        remarks.append(str(reason))
    if step is not None and animation is None:
        raise InputError(
            remarks[0] if remarks else "--step is for the trees of hydra and explore; leave it out"
        )
    last = animation.last if animation else 0
    step = last if step is None else step
    if step > last:
        raise InputError(f"--step {step}: the steps of this run are 0 to {last}")
    if len(witnesses) > 1:
        remarks.append(f"This is witness {chosen + 1} of {len(witnesses)}; --index picks another.")

    if kind == "html":
        content = _page(witnesses, replayed, animation, step, remarks).encode()
    else:
        trees = [tree_figure(animation, next(animation.frames({step})))] if animation else []
        content = image([diagram(replayed), *trees], kind)
    return Report(content, animation.last if animation else None, remarks)


def _page(
    witnesses: Sequence[ReplayedWitness],
    replayed: ReplayedWitness,
    animation: Animation | None,
    step: int,
    remarks: list[str],
) -> str:
    instance, verdict = replayed.instance, replayed.verdict
    note = [f"Note: {replayed.note}"] if replayed.note else []
    parts = [
        page.paragraphs([*replayed.lines(), *note, *remarks]),
        page.picture(svg(diagram(replayed, headed=False))),
    ]
    if animation:
        stride = animation.last // MOST_FRAMES + 1
        steps = sorted({*range(0, animation.last, stride), step, animation.last})
        frames = list(animation.frames(set(steps)))
        tree = svg(tree_figure(animation, frames[0], interactive=True))
        parts.append(page.slider(tree, frames, steps.index(step)))
        if len(steps) <= animation.last:
            parts.append(page.paragraphs(["The slider skips steps; --step N adds any one."]))
    ledgers = {run.heading: run.ledger for run in replayed.runs}
    parts += [
        page.heading("Step by step"),
        page.paragraphs([f"Setting: {brief(instance.setting.to_json())}"]),
        page.paragraphs(line[0].upper() + line[1:] for line in requests_lines(instance)),
        page.table(steps_of(instance, ledgers, MOST_ROWS)),
        page.heading("What the referee found"),
        page.paragraphs(f"Checked: {fact}." for fact in verdict.checked),
        page.paragraphs(f"Not checked: {fact}." for fact in verdict.unchecked),
    ]
    if len(witnesses) > 1:
        rows = [
            [str(n), each.title, "\n".join(each.lines())] for n, each in enumerate(witnesses, 1)
        ]
        listed = TextTable(["index", "run", "figures"], rows)
        parts += [page.heading("All witnesses in the file"), page.table(listed)]
    return page.page(replayed.title, parts)
