"""Reads Solomon's vehicle-routing files as instances of service with deadlines.

A file has a header, and then rows of the form `number x y demand ready due service`.
"""

import re

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.numbers import Number
from arena.io.readers import euclidean
from arena.io.readers.file_format import FileFormat
from arena.io.readers.lines import Converted, rows
from arena.model.instance import Instance
from arena.problems import service

_COLUMNS = ("number", "x", "y", "demand", "ready time", "due date", "service time")
_HEADING = re.compile(r"(?i)\bcust(omer)?[\s._]*no\b|\bxcoord")


def recognizes(source: str) -> bool:
    """Return whether the text has the column heading of a Solomon file near its start."""
    return any(_HEADING.search(text) and text[0] != "#" for _, text in rows(source[:10_000]))


def read(source: str, *, k: object = 1) -> Converted:
    """Convert a file to an instance with k servers, which start at the depot.

    Each row becomes a point, and the first is the depot. Every other row also becomes a request
    that arrives at its ready time and has its due date as the deadline.
    """
    servers = Field(k, "k").whole(1, 1_000_000)
    lines: dict[int, int] = {}
    places: list[tuple[Number, Number]] = []
    requests = []
    for line, (number, x, y, _, ready, due, _) in _table(source):
        if not lines and number.whole() > 1:
            raise number.error(f"the first row is the depot, number 0 or 1, not {number.whole()}")
        if (earlier := lines.setdefault(number.whole(), line)) != line:
            raise number.error(f"customer {number.whole()} is on line {earlier} already")
        t, deadline = ready.number(least=0), due.number()
        if deadline < t:
            raise due.error(f"{quote(deadline)} is before the ready time, {quote(t)}")
        if places:
            requests.append(service.Request(t, len(places), deadline=deadline))
        places.append((x.number(), y.number()))
    if not places:
        raise InputError("there is no row below the heading `CUST NO.  XCOORD. ...`")

    setting = service.Setting(euclidean.rounded_up(places), (0,) * servers)
    requests.sort(key=lambda request: request.t)
    who = "one server starts" if servers == 1 else f"{servers} servers start"
    remarks = [
        euclidean.RULE,
        f"{who} at the depot, point 0; the other points follow in the order of the rows",
        "moves take no time; demands, service times, the fleet and the depot's hours are ignored",
    ]
    if next(iter(lines)) != 0:
        remarks.append("there is no customer 0, so customer 1 was taken for the depot")
    return Converted(Instance(service.PROBLEM, setting, tuple(requests)), remarks)


def _table(source: str) -> list[tuple[int, list[Field]]]:
    """Return the line number and the seven numeric cells of each row below the heading."""
    table, started = [], False
    for line, text in rows(source):
        if text.startswith("#"):
            continue
        if not started:
            started = _HEADING.search(text) is not None
            continue
        # A comma separates cells only if nothing else does, since it may be a decimal comma.
        parts = re.split(r"[\s;]+", text.strip(",; \t"))
        if len(parts) == 1 or any(part.endswith(",") for part in parts):
            parts = re.split(r"\s*,\s*", text.strip(",; \t"))
        if parts == [""]:
            continue
        if len(parts) != len(_COLUMNS):
            raise InputError(
                f"line {line}: a row takes {len(_COLUMNS)} numbers ({', '.join(_COLUMNS)}), "
                f"found {len(parts)} in {quote(text)}"
            )
        named = zip(parts, _COLUMNS, strict=True)
        cells = [Field(part.strip('"'), f"line {line}, {name}") for part, name in named]
        for cell in cells:
            cell.number()
        table.append((line, cells))
    return table


FORMAT = FileFormat(("service",), recognizes, read)
