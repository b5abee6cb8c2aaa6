"""A run as a short table, ALG beside OPT, that a person can check by hand."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from rich import box
from rich.table import Table
from rich.text import Text

from arena.base.numbers import ZERO, Number, pretty
from arena.engine.evaluation import Result
from arena.model.instance import Instance
from arena.reports.ledger import Entry, Ledger, first_stop, ledger_of
from arena.reports.loops import folds_of
from arena.reports.rows import rows_of
from arena.reports.text import TextTable, brief, printable

MAX_ROWS = 40
MAX_LINES = 12  # The most lines in one cell.
_MAX_WIDTH = 40  # A longer line is split between the cost and its breakdown.


def safe(text: str) -> Text:
    """Text that a terminal shows as it is: no markup, and no control characters."""
    return Text(printable(text))


def _exact(value: Number) -> str:
    return pretty(value, decimal=False)


def _line(entry: Entry) -> str:
    """One action and its cost, with the part that is paid for waiting."""
    line = f"{entry.words}: pays {_exact(entry.cost)}"
    waits = [wait for wait in entry.waiting.values() if wait]
    if not waits:
        return line
    whole = sum(waits, ZERO)
    if entry.cost == whole and len(waits) == 1:
        return f"{line} for waiting"
    parts = " + ".join(map(_exact, waits if len(waits) <= 3 else [whole]))
    terms = f"= {_exact(entry.cost - whole)} + waiting {parts}"
    return f"{line} {terms}" if len(line + terms) < _MAX_WIDTH else f"{line}\n  {terms}"


def _request(instance: Instance, index: int) -> str:
    timed, fields = instance.problem.referee.timed, dict(instance.requests[index].to_json())
    if timed:
        fields.pop("t", None)
    if isinstance(fields.get("at"), int) and hasattr(instance.setting, "metric"):
        name = f"{instance.names[fields['at']][:_MAX_WIDTH]}, " if instance.names else ""
        fields["at"] = name + instance.setting.metric.describe(fields["at"])
    return f"#{index} {brief(fields)}" if timed else brief(fields)


def _paid(entries: list[Entry]) -> str:
    return _exact(sum((entry.cost for entry in entries), ZERO))


def _cell(entries: list[Entry]) -> Iterator[str]:
    shown = len(entries) if len(entries) <= MAX_LINES else MAX_LINES - 1
    yield from map(_line, entries[:shown])
    if rest := entries[shown:]:
        yield f"{len(rest):,} more actions: pay {_paid(rest)}"


def steps_of(instance: Instance, ledgers: Mapping[str, Ledger], most: int = MAX_ROWS) -> TextTable:
    """A table with a row for each time, or for each request, and a column for each ledger.

    Each column of costs adds up to its total in the last row. In a long run, the later rounds of
    each loop share one row. What still exceeds `most` rows is cut down to its start and its end, or
    its start and its fault.
    """
    timed = instance.problem.referee.timed
    arrivals: dict[Number, list[int]] = defaultdict(list)
    for index, request in enumerate(instance.requests):
        arrivals[request.t if timed else Number(index + 1)].append(index)
    columns: list[dict[Number, list[Entry]]] = [defaultdict(list) for _ in ledgers]
    stops: list[dict[Number, str]] = [{} for _ in ledgers]
    for column, stop, ledger in zip(columns, stops, ledgers.values(), strict=True):
        for entry in ledger.entries:
            column[entry.moment if timed else Number(entry.act.after)].append(entry)
        if found := ledger.objection:
            stop[found.moment if timed else Number(found.after)] = found.words

    def row(moment: Number) -> list[str]:
        come = arrivals.get(moment, [])
        requests = [_request(instance, index) for index in come[:MAX_LINES]]
        if len(come) > MAX_LINES:
            requests.append(f"{len(come) - MAX_LINES:,} more")
        cells = [_exact(moment), "\n".join(requests)]
        for column, stop in zip(columns, stops, strict=True):
            lines = list(_cell(column.get(moment, [])))
            if moment in stop:
                lines.append(stop[moment])
            cells.append("\n".join(lines))
        return cells

    def summed_row(hidden: list[Number], label: str) -> list[str]:
        cells = ["...", label]
        for column in columns:
            entries = [entry for moment in hidden for entry in column.get(moment, ())]
            count = "1 action: pays" if len(entries) == 1 else f"{len(entries):,} actions: pay"
            cells.append(f"{count} {_paid(entries)}" if entries else "")
        return cells

    moments = sorted(set(arrivals).union(*columns, *stops))
    folds = folds_of(instance, first_stop(ledgers.values()))
    last_stop = max((moments.index(moment) for stop in stops for moment in stop), default=None)
    rows = []
    for start, end, label in rows_of(instance, moments, folds, last_stop, most):
        rows.append(summed_row(moments[start:end], label) if label else row(moments[start]))
    rows.append(["total", "", *map(_total, ledgers.values())])
    return TextTable(["time" if timed else "step", "request", *ledgers], rows)


def _total(ledger: Ledger) -> str:
    return f"{_exact(ledger.total)} until then" if ledger.objection else _exact(ledger.total)


def steps_of_result(result: Result, rival: Result | None = None) -> TextTable:
    """The algorithm's run beside the offline solution, or beside the run of a `rival`."""
    instance = result.instance
    title = "ALG"
    if result.randomized and not result.fault:
        title = f"ALG, in the run of seed {result.seed}"
    ledgers = {title: ledger_of(instance, result.solution, result.fault and result.fault.to_json())}
    if rival:
        title = "the rival, in one run" if rival.randomized else "the rival"
        ledgers[title] = ledger_of(instance, rival.solution)
    elif result.optimum:
        title = "OPT" if result.opt is not None else "best offline found"
        ledgers[title] = ledger_of(instance, result.optimum.solution)
    return steps_of(instance, ledgers)


def steps_table(result: Result, rival: Result | None = None) -> Table:
    """The same table, laid out for a terminal."""
    return terminal_table(steps_of_result(result, rival))


def terminal_table(text: TextTable) -> Table:
    """Lay out a table for a terminal, with its first column aligned to the right."""
    heads, rows = text
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, head in enumerate(heads):
        table.add_column(head, justify="left" if index else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(safe, row))
    return table
