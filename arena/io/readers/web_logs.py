"""Read the access logs of web servers as tables."""

import re
from itertools import islice

from arena.base.errors import InputError, quote
from arena.io.readers.lines import rows
from arena.io.readers.options import ReadOptions
from arena.io.readers.tables import Row, Table

# The start of a line in the common or the combined log format, perhaps after a virtual host.
_COMMON = re.compile(
    r'(?:\S+ ){3,8}\[([0-9]{1,2}/\w{3}/[0-9]{4}:[^\]]{8,20})\] "((?:[^"\\]|\\.)*+)" (\S+) (\S+)'
)
_REQUEST = re.compile(r"([A-Z]+) (.+?)(?: HTTP/[0-9.]+)?")
_FIELDS = "#Fields:"
_REMARK = "every line is a request, whatever its method and status"


def common_log(text: str, options: ReadOptions) -> Table | None:
    """Read a log of nginx or Apache. Return None if the text is not one."""
    if not any(_COMMON.match(entry) for _, entry in islice(rows(text[:100_000]), 5)):
        return None
    found = []
    for line, entry in rows(text):
        if entry.startswith("#"):
            continue
        if not (parts := _COMMON.match(entry)):
            raise InputError(
                f"line {line}: {quote(entry)} is not in the common or combined log format, "
                "unlike other lines; correct or remove it"
            )
        time, request, status, size = parts.groups()
        # A server also logs connections that sent no valid request.
        asked = _REQUEST.fullmatch(request)
        method, url = asked.groups() if asked else ("", "")
        found.append(Row(line, [time, method, url, status, size]))
    options.say(f"this is a web server's access log; {_REMARK}")
    return Table(found, options, ["time", "method", "url", "status", "size"], is_trace=True)


def w3c_log(text: str, options: ReadOptions) -> Table | None:
    """Read a log in the W3C extended format, which IIS writes. Return None if it is not one."""
    for _, entry in rows(text[:100_000]):
        if entry.startswith(_FIELDS) and re.search(r"\bcs-", entry):
            break
        if not entry.startswith("#"):
            return None
    else:
        return None
    header: dict[str, None] = {}
    fields: list[str] = []
    records = []
    for line, entry in rows(text):
        if entry.startswith(_FIELDS):
            # A server that restarts writes this line again, possibly with other fields.
            fields = entry.removeprefix(_FIELDS).split()
            header |= dict.fromkeys(fields)
        elif not entry.startswith("#"):
            cells = entry.split("\t") if "\t" in entry else re.findall(r'"[^"]*"|\S+', entry)
            if len(cells) != len(fields):
                raise InputError(
                    f"line {line}: {len(cells)} cells, but `{_FIELDS}` names {len(fields)}; "
                    "correct or remove the line"
                )
            record = dict(zip(fields, cells, strict=True))
            if "date" in record and record.get("time", "-") != "-":
                record["time"] += "Z"  # The format prescribes UTC.
            records.append((line, record))
    options.say(f"this is a W3C extended log; {_REMARK}")
    found = [Row(line, [record.get(name, "") for name in header]) for line, record in records]
    return Table(found, options, list(header), is_trace=True)
