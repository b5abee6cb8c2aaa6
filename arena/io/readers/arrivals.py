"""Choose the column of a log that holds the arrival times."""

from typing import NamedTuple

from arena.base.errors import InputError
from arena.io.readers import dates
from arena.io.readers.columns import is_arrival, is_other_time, plain, role_of
from arena.io.readers.decimals import is_number
from arena.io.readers.options import listed
from arena.io.readers.tables import Table, is_missing


class Arrivals(NamedTuple):
    """Where the arrival times are.

    Attributes:
        columns: None, one, or two if the date and the time of day are separate.
        certain: Whether they clearly are the arrival times, so that they may reorder the rows.
    """

    columns: list[int]
    certain: bool = True


def find_arrivals(table: Table, *, timed: bool) -> Arrivals:
    """Find the arrival times, and mark their columns as used. A `timed` problem needs them."""
    if table.in_order and not timed and "time_column" not in table.options:
        found = Arrivals([])
    elif (named := table.named("time")) is not None:
        found = Arrivals(named)
    elif table.header:
        found = _by_heading(table, timed)
    else:
        found = _by_position(table, timed)
    if timed and not found.columns:
        if not table.header:
            raise InputError("there is no header; give the column of times as --set time_column=N")
        raise InputError(
            f"no column is called t, time, timestamp or the like, among {listed(table.header, 12)}"
            "; give --set time_column=NAME"
        )
    for column in found.columns:
        table.use(column)
    return found


def _sample(table: Table, column: int) -> list[str]:
    texts = (row.cells[column] for row in table.rows[:99] if column < len(row.cells))
    return [text for text in texts if not is_missing(text)]


def holds_dates(table: Table, column: int) -> bool:
    """Whether most of a column's first cells are dates or times of day."""
    sample = _sample(table, column)
    return 2 * sum(map(dates.is_date, sample)) > len(sample)


def _by_position(table: Table, timed: bool) -> Arrivals:
    """Without a header, only the first column is considered."""
    if not table.width or table.is_used(0) or (table.width == 1 and not timed):
        return Arrivals([])
    if holds_dates(table, 0):
        return Arrivals([0])
    if not timed:
        return Arrivals([] if table.named("point") or table.named("x") else [0], certain=False)
    others = [i for i in range(1, table.width) if not table.is_used(i)]
    has_rival = any(is_number(text) for column in others for text in _sample(table, column))
    return Arrivals([0], certain=table.width > 1 and not has_rival)


def _by_heading(table: Table, timed: bool) -> Arrivals:
    header = table.header
    found = table.candidates("time")
    if not found:
        return Arrivals([])
    if not timed and all(is_other_time(header[i]) for i in found):
        return Arrivals([])
    found.sort(key=lambda column: "date" not in plain(header[column]))
    first, last = plain(header[found[0]]), plain(header[found[-1]])
    is_pair = len(found) == 2 and first.replace("date", "time") == last != first
    rivals = _rivals(table, found)
    if rivals or (len(found) > 1 and not is_pair):
        raise InputError(
            f"the columns {listed(header[i] for i in sorted(found + rivals))} could each be the "
            "arrival time; choose with --set time_column=NAME, or DATE,TIME for two columns"
            + ("" if timed else ", or none to keep the order of the rows")
        )
    heading = header[found[0]]
    if is_other_time(heading):
        raise InputError(
            f"{table.heading(found[0])} does not seem to hold arrival times; name the column that "
            f"does with --set time_column=NAME, among {listed(header, 12)}"
        )
    return Arrivals(found, is_arrival(heading) or holds_dates(table, found[0]))


def _rivals(table: Table, found: list[int]) -> list[int]:
    """Return the other columns of dates that are as likely to be the arrival as those `found`."""
    is_clear = is_arrival(table.header[found[0]])
    rivals = []
    for column, heading in enumerate(table.header):
        if column in found or table.is_used(column) or role_of(heading)[0] == "deadline":
            continue
        if is_other_time(heading) or (is_clear and not is_arrival(heading)):
            continue
        if holds_dates(table, column):
            rivals.append(column)
    return rivals
