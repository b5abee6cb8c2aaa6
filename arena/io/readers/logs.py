"""A request log: a table with a row for each request."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from arena.base.errors import InputError, quote
from arena.base.numbers import Number
from arena.io.readers import dates, space_tables
from arena.io.readers.columns import plain, unit_of
from arena.io.readers.decimals import Decimals, is_number
from arena.io.readers.options import UNITS, ReadOptions, listed, on_lines
from arena.io.readers.spaces import point_name
from arena.io.readers.tables import Cell, Table, is_missing

_SECONDS = dict(zip(UNITS, (Number(1, 1000), *map(Number, (1, 60, 3600, 86400))), strict=True))
# From 1982 to 2064 as a spreadsheet counts, and from 1973 to 2286 as Unix does.
_COUNTS = {
    (30_000, 60_000): ("day", "a spreadsheet's count of days"),
    (10**8, 10**10): ("second", "Unix times in seconds"),
    (10**11, 10**13): ("millisecond", "Unix times in milliseconds"),
}


class Entry(NamedTuple):
    """A row. `numbers` holds those of `t`, `deadline` and `rate` that it has."""

    line: int
    name: str
    position: tuple[Number, ...]
    numbers: dict[str, Number]


class Log(NamedTuple):
    """In order of time. With `globe`, positions are called longitude and latitude."""

    entries: list[Entry]
    globe: bool


def read(table: Table, *, timed: bool, waiting: bool, placed: bool) -> Log:
    """`waiting`: the problem takes deadlines and rates. `placed`: a metric is given already."""
    table.accept()
    choices = table.choices
    for role in ("time", "point", "x", "y", "z", "deadline", "rate"):
        if not (placed and role in "xyz"):
            for column in table.named(role) or ():
                table.use(column)
    extras = {role: table.find(role) for role in ("deadline", "rate") if waiting}
    when = _time_columns(table, timed)
    axes, globe = ([], False) if placed else space_tables.axes(table)
    where = _point_column(table, needed=not axes, placed=placed)
    if not (when or axes) and where is None:
        raise InputError("no column is left to read; give --set point_column=NAME")
    roles: list[tuple[str, Sequence[int | None]]]
    roles = [("time", when), ("points", [where]), ("coordinates", axes)]
    roles += [(f"{role}s", [column]) for role, column in extras.items()]
    found = [(role, [table.heading(i) for i in used if i is not None]) for role, used in roles]
    choices.say("; ".join(f"{role} from {' and '.join(used)}" for role, used in found if used))
    table.say_unused()
    if table.rows and not table.header:
        line, first = table.rows[0]
        choices.say(f"there is no header, so line {line}, {listed(first)}, is a request")

    # Where a metric is given, it decides whether `NA` is a name.
    _drop_incomplete(table, [*when, *axes], where, placed)
    texts = {role: table.cells(column) for role, column in extras.items() if column is not None}
    texts = {role: [c for c in cells if not is_missing(c.text)] for role, cells in texts.items()}
    for role, cells in texts.items():
        if lacking := sorted({row.line for row in table.rows} - {cell.line for cell in cells}):
            choices.say(f"no {role} is given on {on_lines(lacking)}")
    if when:
        parts = zip(*map(table.cells, when), strict=True)
        texts["t"] = [row[0]._replace(text=" ".join(cell.text for cell in row)) for row in parts]
    coordinates = [table.cells(axis) for axis in axes]
    counted = _are_numbers(texts.get("t", []))
    numeric = [*coordinates, *(c for role, c in texts.items() if counted or role == "rate")]
    decimals = Decimals(table, (cell for cells in numeric for cell in cells))

    numbers: dict[int, dict[str, Number]] = {row.line: {} for row in table.rows}
    for cell in texts.get("rate", ()):
        numbers[cell.line]["rate"] = decimals.read(cell)
    moments = [(role, cell) for role in ("t", "deadline") for cell in texts.get(role, ())]
    values = _times(texts.get("t", []), texts.get("deadline", []), decimals, choices, counted)
    for (role, cell), value in zip(moments, values, strict=True):
        if role == "deadline" and value < numbers[cell.line]["t"]:
            raise cell.error(
                f"{quote(cell.text)} is before the request arrives; a deadline is a time, not a "
                "duration. Correct it, or give --set deadline_column=none"
            )
        numbers[cell.line][role] = value
    entries = [
        Entry(
            line,
            "" if where is None else point_name(cells[where]),
            tuple(decimals.read(axis[index]) for axis in coordinates),
            numbers[line],
        )
        for index, (line, cells) in enumerate(table.rows)
    ]
    if when and any(b.numbers["t"] < a.numbers["t"] for a, b in pairwise(entries)):
        entries.sort(key=lambda entry: entry.numbers["t"])
        choices.say("sorted the rows by time; those of one instant keep their order")
    return Log(entries, globe)


def _time_columns(table: Table, timed: bool) -> list[int]:
    if (found := table.named("time")) is None:
        found = table.candidates("time")
        pair = sorted(found, key=lambda column: "date" not in plain(table.header[column]))
        headings = [plain(table.header[column]) for column in pair]
        if len(pair) == 2 and headings[0].replace("date", "time") == headings[1] != headings[0]:
            found = pair
        elif not table.header and table.width and (timed or table.width > 1):
            found = [0]
        else:
            found = [] if (column := table.find("time")) is None else [column]
    if timed and not found:
        raise InputError(
            f"no column is called t, time, timestamp or the like{_among(table)}; "
            "give --set time_column=NAME"
        )
    return [table.use(column) for column in found]


def _among(table: Table) -> str:
    return f", among {listed(table.header, 12)}" * bool(table.header)


def _point_column(table: Table, *, needed: bool, placed: bool) -> int | None:
    if table.header:
        found = table.candidates("point") or table.candidates("client")
        if not found and needed:
            found = [i for i in table.candidates("name") if plain(table.header[i]) == "name"]
        # Beside coordinates, names are only labels.
        found = found if needed or len(found) == 1 else []
    else:
        unused = [int(str(number)) - 1 for number in table.unused()]
        found = unused if needed and len(unused) == 1 else []
    column = table.find("point", found)
    if column is None and needed and table.named("point") is None and (placed or table.unused()):
        raise InputError(
            f"no column is called at, point, location, zone or the like{_among(table)}; give "
            + ("--set point_column=NAME" if placed else _WAYS_TO_PLACE)
        )
    return column


_WAYS_TO_PLACE = (
    "--set point_column=NAME, or x_column and y_column, or point_column=none for a single point"
)


def _drop_incomplete(table: Table, columns: list[int], where: int | None, placed: bool) -> None:
    def gaps() -> Iterator[tuple[int, int, str]]:
        for line, cells in table.rows:
            empty = [i for i in columns if is_missing(cells[i])]
            if where is not None and (not cells[where] if placed else is_missing(cells[where])):
                empty.append(where)
            if empty:
                yield line, empty[0], cells[empty[0]]

    if found := list(gaps()):
        _, column, text = found[0]
        cause = f"{table.heading(column)} {f'holds {quote(text)}' if text else 'is empty'}"
        cause += " (if that is a name, list it in a --metric)" * (
            column == where and text.isalpha()
        )
        lines = [line for line, _, _ in found]
        table.choices.drop("incomplete", lines, cause, "without a time or a place")
        dropped = set(lines)
        table.rows = [row for row in table.rows if row.line not in dropped]


def _are_numbers(cells: list[Cell]) -> bool:
    """Most decide, so that the blame falls on the odd one out."""
    if all(dates.COMPACT.fullmatch(cell.text) for cell in cells):
        return not cells
    sample = cells[:99]
    return 2 * sum(is_number(cell.text) for cell in sample) >= len(sample)


def _times(
    arrivals: list[Cell],
    deadlines: list[Cell],
    decimals: Decimals,
    choices: ReadOptions,
    counted: bool,
) -> list[Number]:
    cells, unit = [*arrivals, *deadlines], choices.word("unit")
    if counted:
        values = [decimals.read(cell, least=0) for cell in cells]
        if not values:
            return []
        its_unit, reading = _counted_in(cells[0].heading, values)
        if unit is None:
            if its_unit and not unit_of(cells[0].heading):
                choices.say(f"times stay as they are; --set unit= takes them for {reading}")
            return values
        if its_unit is None:
            raise cells[0].error(
                f"{quote(cells[0].text)} and the other times are plain numbers, whose unit is "
                "unknown; leave out --set unit, and they stay as they are"
            )
        values = [value * _SECONDS[its_unit] for value in values]
        if its_unit == "day":
            # A third of a day has no exact decimal, and the error would break ties.
            tick, reading = _SECONDS["millisecond"], f"{reading}, to the nearest millisecond"
            values = [round(value / tick) * tick for value in values]
        choices.say(f"times are taken for {reading}")
    else:
        values = dates.instants(cells, choices)
    start = min(range(len(arrivals)), key=values.__getitem__)
    choices.say(
        f"time 0 is {quote(cells[start].text)}, and its unit is one {unit or 'second'}"
        + " (--set unit= changes that)" * (unit is None)
    )
    return [(value - values[start]) / _SECONDS[unit or "second"] for value in values]


def _counted_in(heading: str, values: list[Number]) -> tuple[str | None, str]:
    """The unit of a column of numbers, and what they are then."""
    if stated := unit_of(heading):
        return stated, f"{stated}s, as their heading says"
    low, high = min(values), max(values)
    fitting = (found for (least, most), found in _COUNTS.items() if least <= low and high < most)
    return next(fitting, (None, ""))
