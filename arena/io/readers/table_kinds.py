"""Decide whether a table is a request log or only a metric."""

import re
from collections.abc import Callable
from typing import NamedTuple

from arena.base.errors import InputError, quote
from arena.io.readers import arrivals, edge_counts, space_tables, traces
from arena.io.readers.columns import is_other_time
from arena.io.readers.decimals import is_number
from arena.io.readers.tables import Table, is_value

HOW_TO_NUMBER = (
    "number the columns from 1: --set point_column=N for the requested key or place, "
    "time_column=N only if a column holds arrival times, and count_column=N if a row stands for "
    "that many consecutive blocks"
)
_TRACES = (traces.one_line, traces.block_ranges, traces.time_id_size)


class Purpose(NamedTuple):
    """What the user has said about a table.

    Attributes:
        placed: Whether the metric comes from another file.
        untimed: Whether the problem's requests are points without times.
    """

    placed: bool
    untimed: bool


def _is_declared_log(table: Table, purpose: Purpose) -> bool:
    return purpose.placed or table.is_trace or bool(table.named("time") or table.named("point"))


def _has_edge_lengths(table: Table, _: Purpose) -> bool:
    """Whether it has edges, and any time in it is their length, as in `travel_time`."""
    if "weight_column" in table.options:
        return space_tables.has_edges(table) or not table.header
    times = table.candidates("time")
    return space_tables.has_edges(table) and all(
        is_other_time(table.header[i]) and not arrivals.holds_dates(table, i) for i in times
    )


def _has_times(table: Table, _: Purpose) -> bool:
    if table.header:
        return bool(table.candidates("time"))
    first = table.rows[0].cells[0] if table.rows else ""
    return is_value(first) and not is_number(first)


def _is_matrix(table: Table, _: Purpose) -> bool:
    return space_tables.square(table) is not None


def _has_places(table: Table, purpose: Purpose) -> bool:
    return not purpose.untimed and bool(table.named("x") or table.candidates("x"))


def _has_known_columns(table: Table, _: Purpose) -> bool:
    is_plain = table.width <= 1 or not table.rows
    return bool(table.header) or table.options.names_columns() or is_plain


def _has_bare_edges(table: Table, purpose: Purpose) -> bool:
    if table.width == 3:
        return all(re.fullmatch(r"[\w-]+", row.cells[0]) for row in table.rows)
    if table.width != 2:
        return False
    has_names = not is_number(table.rows[0].cells[0])
    return (has_names and not purpose.untimed) or edge_counts.fit(table)


# The first test that a table passes decides whether it is a log.
_IS_LOG: tuple[tuple[Callable[[Table, Purpose], bool], bool], ...] = (
    (_is_declared_log, True),
    (_has_edge_lengths, False),
    (_has_times, True),
    (_is_matrix, False),
    (_has_places, False),
    (_has_known_columns, True),
    (_has_bare_edges, False),
)


def as_log(table: Table, purpose: Purpose) -> Table | None:
    """Return the table to read as a log, or None if it is a metric. Ask if that is unclear."""
    is_open = not (table.is_trace or table.options.names_columns())
    if purpose.untimed and is_open and not _is_matrix(table, purpose):
        for detect in _TRACES:
            if trace := detect(table):
                return trace
    for fits, is_log in _IS_LOG:
        if fits(table, purpose):
            return table if is_log else None
    line, cells = table.rows[0]
    raise InputError(
        f"line {line}: there is no header, and {quote(table.delimiter.join(cells))} could mean "
        f"several things. Add one, such as `t,at` for a log or `source,target` for edges, or "
        f"{HOW_TO_NUMBER}"
    )
