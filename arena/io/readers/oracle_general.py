"""Read libCacheSim's binary trace format, oracleGeneral, as a table."""

import struct

from arena.base.errors import InputError
from arena.io.readers.options import ReadOptions
from arena.io.readers.tables import Row, Table

# The time, the object, its size, and the position of its next request.
_RECORD = struct.Struct("<IQIq")
# What writers put for an object that is never requested again.
_NEVER = (-1, -2, 2**63 - 1)


def recognizes(raw: bytes) -> bool:
    """Whether the first records end in plausible positions. The format has no signature."""
    count = min(len(raw) // _RECORD.size, 100)
    if count == 0 or (count == 1 and len(raw) > _RECORD.size):
        return False
    # Eight bytes of text are a larger number than this in every encoding.
    records = _RECORD.iter_unpack(raw[: count * _RECORD.size])
    return all(0 < position < 2**35 or position in _NEVER for *_, position in records)


def read(raw: bytes, options: ReadOptions) -> Table:
    """Return a table with a row for each record."""
    if len(raw) % _RECORD.size:
        raise InputError("this oracleGeneral trace is cut off inside a record; copy it again")
    rows = [
        Row(number, [str(time), str(key)])
        for number, (time, key, _, _) in enumerate(_RECORD.iter_unpack(raw), 1)
    ]
    options.say("this is an oracleGeneral trace")
    table = Table(rows, options, ["time", "object"], is_trace=True)
    table.in_order = table.has_sizes = True
    return table
