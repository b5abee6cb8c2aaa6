"""Parse a request log, which is a table with a row for each request."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from arena.base.errors import InputError, quote
from arena.base.numbers import Number
from arena.io.readers import dates, space_tables
from arena.io.readers.arrivals import Arrivals, find_arrivals
from arena.io.readers.columns import is_object, is_size, plain, unit_of
from arena.io.readers.decimals import Decimals, is_number
from arena.io.readers.options import ReadOptions, listed, on_lines
from arena.io.readers.spaces import point_name
from arena.io.readers.tables import Cell, Table, is_missing, is_whole

# The most requests that ranges of blocks may stand for.
MAX_BLOCKS = 10_000_000
# The length of each unit of time.
_SECONDS = {
    "millisecond": Number(1, 1000),
    "second": Number(1),
    "minute": Number(60),
    "hour": Number(3600),
    "day": Number(86400),
}
# Ranges in which plain numbers are probably dates, each with its unit and a description. They
# cover the years 1982 to 2064 for a spreadsheet's day numbers, and 1973 to 2286 for Unix time.
_DATE_RANGES = {
    (30_000, 60_000): ("day", "a spreadsheet's count of days"),
    (10**8, 10**10): ("second", "Unix times in seconds"),
    (10**11, 10**13): ("millisecond", "Unix times in milliseconds"),
}


class Entry(NamedTuple):
    """A parsed row of a log.

    Attributes:
        line: Its line in the file.
        name: The name of the requested point, or "" if the log has no such column.
        position: The coordinates of that point, if the log has any.
        numbers: The values of `t`, `deadline` and `rate` that the row has.
    """

    line: int
    name: str
    position: tuple[Number, ...]
    numbers: dict[str, Number]


class Log(NamedTuple):
    """The rows in order of time, and whether the coordinates are headed longitude and latitude."""

    entries: list[Entry]
    geographic: bool


class _Columns(NamedTuple):
    """The indices of the columns that are read."""

    time: Arrivals
    point: int | None
    blocks: int | None  # How many consecutive blocks a row requests.
    axes: list[int]
    geographic: bool
    waiting: dict[str, int]  # By role: "deadline" and "rate".


def read(table: Table, *, timed: bool, waiting: bool, placed: bool) -> Log:
    """Parse the rows of a log, and sort them by time.

    Args:
        table: The log.
        timed: Whether the problem needs arrival times.
        waiting: Whether the problem takes deadlines and waiting rates.
        placed: Whether a metric or setting is given, so that coordinates in the log are ignored.
    """
    table.accept()
    columns = _choose_columns(table, timed=timed, waiting=waiting, placed=placed)
    _drop_incomplete(table, [*columns.time.columns, *columns.axes], columns.point, placed)

    timing = _timing_cells(table, columns)
    coordinates = [table.cells(axis) for axis in columns.axes]
    numeric_times = _are_numbers(timing.get("t", []))
    numeric = [*coordinates, *(c for role, c in timing.items() if numeric_times or role == "rate")]
    decimals = Decimals(table, (cell for cells in numeric for cell in cells))
    numbers = _timing_numbers(table, timing, decimals, numeric_times)
    entries = [
        Entry(
            line,
            "" if columns.point is None else point_name(cells[columns.point]),
            tuple(decimals.read(axis[index]) for axis in coordinates),
            numbers[line],
        )
        for index, (line, cells) in enumerate(table.rows)
    ]
    if columns.time.columns:
        _sort(entries, table, columns.time, timed)
    if columns.blocks is not None:
        entries = _each_block(entries, table.cells(columns.blocks))
    return Log(entries, columns.geographic)


def _sort(entries: list[Entry], table: Table, time: Arrivals, timed: bool) -> None:
    """Sort the entries by time. If their column may be something else, ask instead."""
    early = next((b for a, b in pairwise(entries) if b.numbers["t"] < a.numbers["t"]), None)
    if early is None:
        return
    if not time.certain:
        column = time.columns[0]
        otherwise = "name the column that does" if timed else "give --set time_column=none"
        raise InputError(
            f"line {early.line}: {table.heading(column)} falls here, so it may not hold arrival "
            f"times. If it does, --set time_column={column + 1} sorts the rows by it; if not, "
            f"{otherwise}"
        )
    entries.sort(key=lambda entry: entry.numbers["t"])
    table.options.say("sorted the rows by time; those of one instant keep their order")


def _each_block(entries: list[Entry], counts: list[Cell]) -> list[Entry]:
    """Replace each entry by one for each block of its range."""
    count_on = {}
    for cell in counts:
        if not is_whole(text := point_name(cell.text)) or int(text) == 0:
            raise cell.error(f"{quote(cell.text)} is no number of blocks; check --set count_column")
        count_on[cell.line] = int(text)
    if (total := sum(count_on.values())) > MAX_BLOCKS:
        raise InputError(
            f"the ranges hold {total:,} blocks, and the limit is {MAX_BLOCKS:,}; split the file, "
            f"or check that {counts[0].heading} counts blocks and not bytes"
        )
    found = []
    for line, name, position, numbers in entries:
        if not is_whole(name):
            raise InputError(
                f"line {line}: a range starts with a block number, not {quote(name)}; "
                "check --set point_column"
            )
        blocks = range(int(name), int(name) + count_on[line])
        found += [Entry(line, str(block), position, numbers) for block in blocks]
    return found


def _choose_columns(table: Table, *, timed: bool, waiting: bool, placed: bool) -> _Columns:
    """Decide which column has which role, and tell the user."""
    # Columns that options name are reserved first, so that no other role is guessed for them.
    for role in ("time", "point", "x", "y", "z", "deadline", "rate", "count"):
        if not (placed and role in "xyz"):
            for column in table.named(role) or ():
                table.use(column)
    extras = {}
    if waiting:
        for role in ("deadline", "rate"):
            if (found := table.find(role)) is not None:
                extras[role] = found
    time = find_arrivals(table, timed=timed)
    blocks = table.find("count", [])
    axes, geographic = ([], False) if placed else space_tables.axes(table)
    point = _point_column(table, needed=not axes, placed=placed)
    if not (time.columns or axes) and point is None:
        raise InputError("no column is left to read; give --set point_column=NAME")

    used = {"time": time.columns, "points": [] if point is None else [point], "coordinates": axes}
    used["numbers of consecutive blocks"] = [] if blocks is None else [blocks]
    used |= {f"{role}s": [column] for role, column in extras.items()}
    table.options.say(
        "; ".join(
            f"{what} from {' and '.join(map(table.heading, columns))}"
            for what, columns in used.items()
            if columns
        )
    )
    table.say_unused()
    table.say_no_header()
    sizes = [i for i, heading in enumerate(table.header) if is_size(heading) and i != blocks]
    if not timed and (table.has_sizes or sizes):
        table.options.say("sizes are ignored, so every object takes one place in the cache")
    return _Columns(time, point, blocks, axes, geographic, extras)


def _timing_cells(table: Table, columns: _Columns) -> dict[str, list[Cell]]:
    """Return the cells that hold a value, under the keys "deadline", "rate" and "t"."""
    timing = {}
    for role, column in columns.waiting.items():
        cells = [cell for cell in table.cells(column) if not is_missing(cell.text)]
        if lacking := sorted({row.line for row in table.rows} - {cell.line for cell in cells}):
            table.options.say(f"no {role} is given on {on_lines(lacking)}")
        timing[role] = cells
    if columns.time.columns:
        parts = zip(*map(table.cells, columns.time.columns), strict=True)
        timing["t"] = [row[0]._replace(text=" ".join(cell.text for cell in row)) for row in parts]
    return timing


def _timing_numbers(
    table: Table, timing: dict[str, list[Cell]], decimals: Decimals, numeric_times: bool
) -> dict[int, dict[str, Number]]:
    """Parse the cells from `_timing_cells`, and return `Entry.numbers` for each line."""
    numbers: dict[int, dict[str, Number]] = {row.line: {} for row in table.rows}
    for cell in timing.get("rate", ()):
        numbers[cell.line]["rate"] = decimals.read(cell)
    arrivals, deadlines = timing.get("t", []), timing.get("deadline", [])
    values = _times(arrivals, deadlines, decimals, table.options, numeric_times)
    for cell, value in zip(arrivals, values[: len(arrivals)], strict=True):
        numbers[cell.line]["t"] = value
    for cell, value in zip(deadlines, values[len(arrivals) :], strict=True):
        if value < numbers[cell.line]["t"]:
            raise cell.error(
                f"{quote(cell.text)} is before the request arrives; a deadline is a time, not a "
                "duration. Correct it, or give --set deadline_column=none"
            )
        numbers[cell.line]["deadline"] = value
    return numbers


def _among(table: Table) -> str:
    return f", among {listed(table.header, 12)}" if table.header else ""


def _point_column(table: Table, *, needed: bool, placed: bool) -> int | None:
    """Find the column that names the points. It is `needed` unless coordinates are read."""
    if table.header:
        found = table.candidates("point") or table.candidates("client")
        if needed and not table.candidates("point"):
            found += _objects(table)
        if not found and needed:
            found = [i for i in table.candidates("name") if plain(table.header[i]) == "name"]
        # With coordinates, names are only labels, so several candidates are not worth an error.
        if not needed and len(found) != 1:
            found = []
    else:
        unused = [int(str(number)) - 1 for number in table.unused()]
        found = unused if needed and len(unused) == 1 else []
    column = table.find("point", found)
    if column is None and needed and table.named("point") is None and (placed or table.unused()):
        if not table.header:
            raise InputError(
                "there is no header; give the column of the requested points by its number from "
                "1, as --set point_column=N"
            )
        raise InputError(
            f"no column is called at, point, location, zone or the like{_among(table)}; give "
            + ("--set point_column=NAME" if placed else _WAYS_TO_PLACE)
        )
    return column


def _objects(table: Table) -> list[int]:
    """Return the columns that may hold the objects of a cache trace."""
    unused = {i: heading for i, heading in enumerate(table.header) if not table.is_used(i)}
    found = [i for i, heading in unused.items() if is_object(heading)]
    # Elsewhere than in `time,id,size`, an `id` usually numbers the rows.
    if not found and sorted(map(plain, unused.values())) == ["id", "size"]:
        found = [i for i, heading in unused.items() if plain(heading) == "id"]
    return found


_WAYS_TO_PLACE = (
    "--set point_column=NAME, or x_column and y_column, or point_column=none for a single point"
)


def _drop_incomplete(table: Table, columns: list[int], where: int | None, placed: bool) -> None:
    """Reject the rows that lack a value in `columns` or in the point column `where`.

    With the option `incomplete=drop`, remove them from the table instead.
    """

    def gaps() -> Iterator[tuple[int, int, str]]:
        for line, cells in table.rows:
            empty = [i for i in columns if is_missing(cells[i])]
            if where is not None:
                # If a metric is given, it decides whether a text such as `NA` names a point.
                lacks_point = not cells[where] if placed else is_missing(cells[where])
                if lacks_point:
                    empty.append(where)
            if empty:
                yield line, empty[0], cells[empty[0]]

    if found := list(gaps()):
        _, column, text = found[0]
        state = f"holds {quote(text)}" if text else "is empty"
        cause = f"{table.heading(column)} {state}"
        if column == where and text.isalpha():
            cause += " (if that is a name, list it in a --metric)"
        lines = [line for line, _, _ in found]
        table.options.drop("incomplete", lines, cause, "without a time or a place")
        dropped = set(lines)
        table.rows = [row for row in table.rows if row.line not in dropped]


def _are_numbers(cells: list[Cell]) -> bool:
    """Whether a column of times holds plain numbers, as opposed to dates.

    The majority of the first cells decides, so that an error later points at the exceptional cell.
    """
    if all(dates.COMPACT.fullmatch(cell.text) for cell in cells):
        return not cells
    sample = cells[:99]
    return 2 * sum(is_number(cell.text) for cell in sample) >= len(sample)


def _times(
    arrivals: list[Cell],
    deadlines: list[Cell],
    decimals: Decimals,
    options: ReadOptions,
    numeric_times: bool,
) -> list[Number]:
    """Parse the arrival times followed by the deadlines.

    Plain numbers stay as they are unless the option `unit` is given. Otherwise, times are measured
    from the first arrival, in that unit or in seconds.
    """
    cells, unit = [*arrivals, *deadlines], options.word("unit")
    if numeric_times:
        values = [decimals.read(cell, least=0) for cell in cells]
        if not values:
            return []
        source_unit, meaning = _infer_unit(cells[0].heading, values)
        if unit is None:
            if source_unit and not unit_of(cells[0].heading):
                options.say(f"times stay as they are; --set unit= takes them for {meaning}")
            return values
        if source_unit is None:
            raise cells[0].error(
                f"{quote(cells[0].text)} and the other times are plain numbers, whose unit is "
                "unknown; leave out --set unit, and they stay as they are"
            )
        if source_unit == "day":
            values = _ending_days(values[: len(arrivals)], values[len(arrivals) :], options)
        values = [value * _SECONDS[source_unit] for value in values]
        if source_unit == "day":
            # A third of a day has no exact decimal, and the error would break ties.
            tick, meaning = _SECONDS["millisecond"], f"{meaning}, to the nearest millisecond"
            values = [round(value / tick) * tick for value in values]
        options.say(f"times are taken for {meaning}")
    else:
        values = dates.instants(arrivals, deadlines, options)
    start = min(range(len(arrivals)), key=values.__getitem__)
    remark = f"time 0 is {quote(cells[start].text)}, and its unit is one {unit or 'second'}"
    if unit is None:
        remark += " (--set unit= changes that)"
    options.say(remark)
    return [(value - values[start]) / _SECONDS[unit or "second"] for value in values]


def _ending_days(times: list[Number], due: list[Number], options: ReadOptions) -> list[Number]:
    """Join a spreadsheet's counts of days, with plain due dates moved to the end of their day."""
    if due and all(day.denominator == 1 for day in due) and any(t.denominator > 1 for t in times):
        options.say(dates.END_OF_DAY)
        due = [day + 1 for day in due]
    return times + due


def _infer_unit(heading: str, values: list[Number]) -> tuple[str | None, str]:
    """Infer the unit of numeric times from their heading or their size.

    Returns the unit, or None, and a description of the numbers for the remarks.
    """
    if stated := unit_of(heading):
        return stated, f"{stated}s, as their heading says"
    low, high = min(values), max(values)
    for (least, most), found in _DATE_RANGES.items():
        if least <= low and high < most:
            return found
    return None, ""
