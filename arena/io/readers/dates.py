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


class _Stamp(NamedTuple):
    """A timestamp, split into its parts."""

    day: str  # The date, not yet parsed. Empty if the cell has only a time of day.
    seconds: Number  # Since midnight.
    offset: int | None  # From UTC, in seconds.
    zone: str  # An abbreviation such as EST, which may stand for several offsets.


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
        text = "{}-{}-{} {}:{}:{}".format(*found.groups("00")) + (found[7] or "")
    if not (clock := _CLOCK.search(text)):
        if not text:
            raise _unreadable(cell)
        return _Stamp(text, ZERO, None, "")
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


def _local_offset(
    cell: Cell,
    seconds: Number,
    abbreviation: str,
    zone: tzinfo,
    options: ReadOptions,
    *,
    mixed: bool,
) -> int:
    """Return the UTC offset of `zone`, in seconds, at the local time `seconds`.

    `abbreviation` is the zone name in the cell, such as "est", or empty. `mixed` says that the
    column holds several different abbreviations. A time that a clock change skipped is an error. So
    is one that occurred twice, unless the abbreviation or the option `repeated_hour` decides.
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
        return int(fitting.pop().total_seconds())
    if mixed and abbreviation and not fitting:
        raise cell.error(
            f"{quote(cell.text)} is no time of {zone}, and other rows name another zone; an "
            "abbreviation can mean several, so write each as an offset, such as -05:00"
        )
    if first > second and not options.word("repeated_hour"):
        raise cell.error(
            f"clocks in {zone} showed {quote(cell.text)} twice; "
            "choose with --set repeated_hour=first or second"
        )
    return int((second if options.word("repeated_hour") == "second" else first).total_seconds())


def instants(cells: Sequence[Cell], options: ReadOptions) -> list[Number]:
    """Convert timestamps to seconds since a fixed origin. Only their differences are meaningful."""
    stamps = [_stamp(cell) for cell in cells]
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
    if zone is None and clocks[0][0] and max(days) > min(days):
        options.say("times are read off one clock; --set timezone=ZONE allows for summer time")
    found, mixed = [], len({stamp.zone for stamp in stamps} - {""}) > 1
    for cell, stamp, day in zip(cells, stamps, days, strict=True):
        seconds, offset = stamp.seconds + day * _DAY, stamp.offset
        if offset is None and zone and (stamp.day or mixed):
            offset = _local_offset(cell, seconds, stamp.zone, zone, options, mixed=mixed)
        found.append(seconds - (offset or 0))
    return found
