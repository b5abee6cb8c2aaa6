"""Parse dates and times of day in their common formats. Ambiguous input is an error."""

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from arena.base.errors import InputError, quote
from arena.base.numbers import ZERO, Number, exact
from arena.io.readers.options import ReadOptions
from arena.io.readers.tables import Cell

# Not `calendar.month_name`, which follows the locale.
_MONTHS = "january february march april may june july august september october november december"
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
# A time of day. The groups are: hour, minute, second, fraction, a or p, UTC offset, zone name.
_CLOCK = re.compile(
    r"(?:^|(?<=[ t_,])|(?<=/[0-9]{4}:))(?<![0-9]{2}:[0-9]{2} )"
    r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:[.,]([0-9]{1,12}))?)?(?: ?([ap])\.?m\b\.?)?"
    r"(?: ?(?:utc|gmt)?([-+][0-9]{1,2}(?::?[0-9]{2})?)| ?([a-z]{1,5})\b)?"
)
# A timestamp without separators, such as 20240305T143000.
COMPACT = re.compile(
    r"((?:19|20)[0-9]{2})(0[1-9]|1[0-2])([0-3][0-9])(?:[t _]?([0-9]{2})([0-9]{2})([0-9]{2})?(z)?)?"
)
_ORDERS = ("ymd", "dmy", "mdy")
_DAY = 86400
END_OF_DAY = "a deadline without a time of day is the end of that day"


class _Stamp(NamedTuple):
    """A timestamp, split into its parts."""

    day: str  # The date, not yet parsed. Empty if the cell has only a time of day.
    seconds: Number  # Since midnight.
    offset: int | None  # From UTC, in seconds.
    zone: str  # An abbreviation such as EST, which may stand for several offsets.
    has_clock: bool = True  # False if the cell has only a date.


def _offset(text: str) -> int:
    """Convert a UTC offset such as `+2`, `-0700` or `+05:30` to seconds."""
    digits = text[1:].replace(":", "")
    hours, minutes = (digits, "0") if len(digits) <= 2 else (digits[:-2], digits[-2:])
    return (-60 if text[0] == "-" else 60) * (60 * int(hours) + int(minutes))


def _unreadable(cell: Cell) -> InputError:
    return cell.error(
        f"{quote(cell.text)} is no date or time; write it like 2024-03-05 14:30:00, "
        "make the whole column numbers, or remove the row"
    )


def _stamp(cell: Cell) -> _Stamp:
    """Split a cell into its date, its time of day and its time zone."""
    text = _WEEKDAY.sub("", " ".join(cell.text.lower().strip("[]'").split()))
    if len(text) > 80:
        raise _unreadable(cell)
    if found := COMPACT.fullmatch(text):
        form = "{}-{}-{} {}:{}:{}" if found[4] else "{}-{}-{}"
        text = form.format(*found.groups("00")) + (found[7] or "")
    if not (clock := _CLOCK.search(text)):
        if not text:
            raise _unreadable(cell)
        return _Stamp(text, ZERO, None, "", has_clock=False)
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
    fraction, am_pm, offset, zone = clock.groups("")[3:]
    day = text[: clock.start()].rstrip(" ,_:").removesuffix(" at")
    day = (re.sub(r"(?<=[0-9])t$", "", day) + " " + text[clock.end() :]).strip()
    if am_pm:
        bad_hour = hour > 12
        hour = hour % 12 + (12 if am_pm == "p" else 0)
    else:
        # A time without a date may run past 24:00.
        bad_hour = bool(day) and (hour, minute, second) > (24, 0, 0)
    if bad_hour or minute > 59 or second > 60:
        raise _unreadable(cell)
    seconds = exact(f"0.{fraction}") if fraction else ZERO
    seconds += 3600 * hour + 60 * minute + second
    if zone in ("z", "utc", "gmt"):
        return _Stamp(day, seconds, 0, "")
    return _Stamp(day, seconds, _offset(offset) if offset else None, zone)


@lru_cache(maxsize=4096)
def _days(text: str, order: str) -> int | None:
    """Return the ordinal of a date, or None if the text is not a valid date.

    `order`, such as "dmy", applies unless a month's name or a leading four-digit year settles it.
    """
    parts = re.split(r"[-/., ]+", re.sub(r"(?<=[0-9])(st|nd|rd|th)\b", "", text).strip("."))
    if len(parts) != 3:
        return None
    for place, part in enumerate(parts):
        months = [str(i) for i, name in enumerate(_MONTHS.split(), 1) if name.startswith(part)]
        if len(part) >= 3 and months:
            parts[place] = months[0]
            order = "mdy" if place == 0 else "dmy"
    if not all(re.fullmatch("[0-9]{1,2}|[0-9]{4}", part) for part in parts):
        return None
    order = "ymd" if len(parts[0]) == 4 else order
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    century = 0
    if len(year) != 4:
        century = 2000 if int(year) < 69 else 1900
    try:
        return date(century + int(year), int(month), int(day)).toordinal()
    except ValueError:
        return None


def is_date(text: str) -> bool:
    """Whether the text is a date, a time of day or both. A plain number is none of these.

    >>> is_date("5 Mar 2024"), is_date("14:30"), is_date("20240305"), is_date("Bern")
    (True, True, False, False)
    """
    if text.isdigit() and len(text) < 12:
        return False
    try:
        day = _stamp(Cell(text, 0, "")).day
    except InputError:
        return False
    return not day or any(_days(day, order) for order in _ORDERS)


def _day_numbers(
    cells: Sequence[Cell], stamps: Sequence[_Stamp], options: ReadOptions
) -> list[int]:
    """Return the ordinal of each date, using one order of day, month and year for all of them."""
    first: dict[str, Cell] = {}
    for cell, stamp in zip(cells, stamps, strict=True):
        first.setdefault(stamp.day, cell)
    if list(first) == [""]:
        options.say("times have no date, so they are hours:minutes of one day")
        return [1] * len(cells)
    orders = [given] if (given := options.word("dates")) else list(_ORDERS)
    for day, cell in first.items():
        if not any(_days(day, order) for order in _ORDERS):
            raise _unreadable(cell)
        if not (left := [order for order in orders if _days(day, order)]):
            raise cell.error(
                f"{quote(cell.text)} is no date in the order {' or '.join(orders)}; "
                "write all dates one way, and give their order as --set dates=dmy, mdy or ymd"
            )
        orders = left
    # Only the time between requests matters, so orders that agree on it are equivalent.
    start = stamps[0].day
    for day, cell in first.items():
        if len({(_days(day, order) or 0) - (_days(start, order) or 0) for order in orders}) > 1:
            readings = (
                f"{date.fromordinal(_days(day, order) or 1)} with --set dates={order}"
                for order in orders
            )
            raise cell.error(f"{quote(cell.text)} is {', or '.join(readings)}; give one of these")
    return [_days(stamp.day, orders[0]) or 0 for stamp in stamps]


def _zone(name: str) -> tzinfo:
    try:
        if name.upper() == "UTC":
            name = "+0"
        if re.fullmatch(r"[-+][0-9]{1,2}(:?[0-9]{2})?", name):
            return timezone(timedelta(seconds=_offset(name)))
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"--set timezone: {quote(name)} is unknown; write it like Europe/Paris, UTC or +02:00"
        ) from None


def _local_offsets(
    cell: Cell,
    seconds: Number,
    abbreviation: str,
    zone: tzinfo,
    options: ReadOptions,
    *,
    mixed: bool,
) -> list[int]:
    """Return the UTC offsets of `zone`, in seconds, at the local time `seconds`.

    `abbreviation` is the zone name in the cell, such as "est", or empty. `mixed` says that the
    column holds several different abbreviations. A time that a clock change skipped is an error.
    One that occurred twice has two offsets, unless the abbreviation or `repeated_hour` decides.
    """
    try:
        local = datetime.min + timedelta(seconds=int(seconds) - _DAY)
    except OverflowError:
        raise _unreadable(cell) from None
    first, second = (zone.utcoffset(local.replace(fold=fold)) or timedelta() for fold in (0, 1))
    if first < second:
        raise cell.error(
            f"clocks in {zone} skipped {quote(cell.text)}; correct it, or give a fixed offset "
            "such as --set timezone=+01:00"
        )
    fitting = {
        offset
        for fold, offset in enumerate((first, second))
        if (zone.tzname(local.replace(fold=fold)) or "").lower() == abbreviation
    }
    if len(fitting) == 1:
        return [int(fitting.pop().total_seconds())]
    if mixed and abbreviation and not fitting:
        raise cell.error(
            f"{quote(cell.text)} is no time of {zone}, and other rows name another zone; an "
            "abbreviation can mean several, so write each as an offset, such as -05:00"
        )
    if first > second and not options.word("repeated_hour"):
        return [int(first.total_seconds()), int(second.total_seconds())]
    return [int((second if options.word("repeated_hour") == "second" else first).total_seconds())]


def _earliest_rising(choices: Sequence[Sequence[Number]]) -> list[Number] | None:
    """Take the least of each row's choices that keeps the rows in order, if there is one."""
    chosen: list[Number] = []
    for values in choices:
        allowed = [value for value in values if not chosen or value >= chosen[-1]]
        if not allowed:
            return None
        chosen.append(min(allowed))
    return chosen


def _settled_by_order(choices: Sequence[Sequence[Number]]) -> list[Number] | None:
    """Return the times with which the rows are sorted, oldest or newest first, if unique."""
    readings = set()
    for step in (1, -1):
        rows = choices[::step]
        earliest = _earliest_rising(rows)
        # The latest times are the earliest ones when time runs backwards.
        mirrored = _earliest_rising([[-value for value in values] for values in rows[::-1]])
        if earliest and mirrored:
            latest = [-value for value in mirrored[::-1]]
            readings |= {tuple(earliest[::step]), tuple(latest[::step])}
    return list(readings.pop()) if len(readings) == 1 else None


def _ending_days(stamps: list[_Stamp], arrivals: int, options: ReadOptions) -> list[_Stamp]:
    """Move the deadlines that are only dates to the end of their day."""
    # If arrivals are only dates too, time is counted in whole days, and nothing needs to move.
    timed = any(stamp.has_clock for stamp in stamps[:arrivals])
    if not timed or all(stamp.has_clock for stamp in stamps[arrivals:]):
        return stamps
    options.say(END_OF_DAY)
    ends = [s if s.has_clock else s._replace(seconds=Number(_DAY)) for s in stamps[arrivals:]]
    return stamps[:arrivals] + ends


def instants(
    arrivals: Sequence[Cell], deadlines: Sequence[Cell], options: ReadOptions
) -> list[Number]:
    """Convert the arrivals and then the deadlines to seconds since a fixed origin.

    Only the differences of the results are meaningful.
    """
    cells = [*arrivals, *deadlines]
    stamps = _ending_days([_stamp(cell) for cell in cells], len(arrivals), options)
    days = _day_numbers(cells, stamps, options)
    name = options.text("timezone")
    zone = None if name is None else _zone(name)
    # Without the option `timezone`, either all times have an offset, or all are in the same zone.
    clocks = [(stamp.offset is None, stamp.zone) for stamp in stamps]
    for cell, clock in zip(cells, clocks, strict=True):
        if zone is None and clock != clocks[0]:
            raise cell.error(
                f"{quote(cell.text)} and {quote(cells[0].text)}, on line {cells[0].line}, do not "
                "state their time zone alike; give the zone of times without an offset, such as "
                "--set timezone=Europe/Paris or UTC"
            )
    has_both = any(stamp.day and stamp.has_clock for stamp in stamps)
    if zone is None and clocks[0][0] and (has_both or max(days) > min(days)):
        options.say("times are read off one clock; --set timezone=ZONE allows for summer time")
    choices, mixed = [], len({stamp.zone for stamp in stamps} - {""}) > 1
    for cell, stamp, day in zip(cells, stamps, days, strict=True):
        seconds, offsets = stamp.seconds + day * _DAY, [stamp.offset or 0]
        if stamp.offset is None and zone and (stamp.day or mixed):
            offsets = _local_offsets(cell, seconds, stamp.zone, zone, options, mixed=mixed)
        choices.append([seconds - offset for offset in offsets])
    ordered = choices[: len(arrivals)]
    if any(len(values) > 1 for values in ordered) and (settled := _settled_by_order(ordered)):
        options.say(f"clocks in {zone} went back, and the order of the rows shows where")
        choices[: len(arrivals)] = ([value] for value in settled)
    for cell, values in zip(cells, choices, strict=True):
        if len(values) > 1:
            raise cell.error(
                f"clocks in {zone} showed {quote(cell.text)} twice; add its UTC offset, or choose "
                "for all such times with --set repeated_hour=first or second"
            )
    return [values[0] for values in choices]
