"""A run as a short table, ALG beside OPT, that a person can check by hand."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from rich import box
from rich.table import Table
from rich.text import Text

from arena.evaluation import Result
from arena.instance import Instance
from arena.numbers import Number, pretty
from arena.referee import Foul
from arena.solutions import Act

MAX_ROWS = 40

# A time, or the number of a request where there is no clock.
Moment = Number | int


def safe(text: str) -> Text:
    """Text that a terminal shows as it is: no markup, and no control characters."""
    return Text("".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text))


def brief(value: Any) -> str:
    """A piece of an instance, without JSON's quotes and braces."""
    if isinstance(value, dict):
        return ", ".join(f"{key} {brief(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return "[" + ", ".join([*map(brief, value[:24]), *["..."] * (len(value) > 24)]) + "]"
    return str(value)


def _entries(instance: Instance, acts: Sequence[Act]) -> dict[Moment, list[str]]:
    replay, timed = instance.replay(), instance.problem.referee.timed
    entries: dict[Moment, list[str]] = defaultdict(list)
    for act in acts:
        moment: Moment = act.after
        if timed:
            moment = instance.requests[act.after - 1].t if act.t is None else act.t
        try:
            price = f"pays {pretty(replay.apply(act), decimal=False)}"
        except Foul:
            price = "illegal"
        entries[moment].append(f"{replay.referee.describe(act.action)}: {price}")
        if price == "illegal" or len(entries) > MAX_ROWS:
            break
    return entries


def steps_table(result: Result, rival: Result | None = None) -> Table:
    """With a `rival`, its run takes the place of OPT."""
    instance, timed = result.instance, result.instance.problem.referee.timed
    arrivals: dict[Moment, list[str]] = defaultdict(list)
    for index, request in enumerate(instance.requests):
        fields = {key: value for key, value in request.to_json().items() if key != "t"}
        if "at" in fields and hasattr(instance.setting, "metric"):
            fields["at"] = instance.setting.metric.describe(fields["at"])
        shown = brief(fields)
        arrivals[request.t if timed else index + 1].append(f"#{index} {shown}" if timed else shown)
    one_run = result.randomized and not result.fault
    columns = {
        "request": arrivals,
        f"ALG, in the run of seed {result.seed}" if one_run else "ALG": _entries(
            instance, result.solution
        ),
    }
    if rival:
        columns["the rival" + ", in one run" * rival.randomized] = _entries(
            instance, rival.solution
        )
    elif result.optimum:
        title = "OPT" if result.opt is not None else "best offline found"
        columns[title] = _entries(instance, result.optimum.solution)

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    table.add_column("time" if timed else "step", justify="right", overflow="fold")
    for title in columns:
        table.add_column(title, overflow="fold")
    moments = sorted(set().union(*columns.values()))
    for moment in moments[:MAX_ROWS]:
        cells = ("\n".join(column.get(moment, ())) for column in columns.values())
        table.add_row(pretty(Number(moment), decimal=False), *map(safe, cells))
    if len(moments) > MAX_ROWS:
        table.add_row("...")
    return table
