"""Recognize the cache traces that are tables without a header.

Each detector returns the table with the roles of its columns settled, or None.
"""

from itertools import pairwise

from arena.io.readers import dates
from arena.io.readers.columns import role_of
from arena.io.readers.tables import Row, Table, is_whole


def one_line(table: Table) -> Table | None:
    """All keys on one line."""
    if len(table.rows) + bool(table.header) != 1:
        return None
    keys = table.header or table.rows[0].cells
    is_header = any(len(cell) > 1 and role_of(cell)[1] for cell in table.header)
    # Up to three different cells may be an edge, or one row of a log.
    is_short = len(set(keys)) == len(keys) <= 3
    if is_header or is_short or any(map(dates.is_date, keys[:9])):
        return None
    table.options.say(f"there is one line, so each of its {len(keys)} cells is a request")
    rows = [Row(number, [key]) for number, key in enumerate(keys, 1)]
    return Table(rows, table.options, [], is_trace=True)


def block_ranges(table: Table) -> Table | None:
    """The traces of the ARC paper: first block, number of blocks, 0, number of the request."""
    columns = _columns(table, 4)
    if not columns or not all(is_whole(cell) for column in columns for cell in column):
        return None
    blocks, counts, zeros, numbers = columns
    # A first column that never falls could be a time.
    if set(zeros) != {"0"} or "0" in counts or _rises(blocks) or not _rises(numbers):
        return None
    table.options.say("there is no header, so rows are taken for ranges, as in an ARC trace")
    table.assume(point=0, count=1)
    return table


def time_id_size(table: Table) -> Table | None:
    """Rows `time id size`, unless they are as likely to be the edges of a graph."""
    if not could_be_time_id_size(table):
        return None
    times, keys, sizes = _columns(table, 3)
    size_of = dict(zip(keys, sizes, strict=True))
    keeps_sizes = len(set(zip(keys, sizes, strict=True))) == len(size_of) < len(keys)
    if (not keeps_sizes or _ordered_like_edges(times, keys)) and _connected(times, keys):
        return None
    table.options.say("there is no header, so rows are taken for `time id size`")
    table.assume(time=0, point=1)
    table.has_sizes = True
    return table


def could_be_time_id_size(table: Table) -> bool:
    """Whether there are three columns, of which the first never falls and the last is whole."""
    columns = _columns(table, 3)
    return bool(columns) and _rises(columns[0]) and all(map(is_whole, columns[2]))


def _columns(table: Table, width: int) -> list[tuple[str, ...]]:
    """Return the columns of a table without a header, if each row has `width` cells."""
    if table.header or any(len(row.cells) != width for row in table.rows):
        return []
    return [tuple(row.cells[i] for row in table.rows) for i in range(width) if table.rows]


def _rises(cells: tuple[str, ...]) -> bool:
    """Whether the cells are numbers that never fall."""
    try:
        return all(a <= b for a, b in pairwise([0.0, *map(float, cells)]))
    except ValueError:
        return False


def _ordered_like_edges(first: tuple[str, ...], second: tuple[str, ...]) -> bool:
    """Whether the same end of each pair is the smaller, or each pair occurs in both directions."""
    if not all(map(is_whole, first + second)):
        return False
    pairs = set(zip(map(int, first), map(int, second), strict=True))
    one_way = all(u < v for u, v in pairs) or all(u > v for u, v in pairs)
    return one_way or all((v, u) in pairs for u, v in pairs)


def _connected(first: tuple[str, ...], second: tuple[str, ...]) -> bool:
    if len({*first, *second}) > len(first) + 1:
        return False
    import networkx as nx

    return nx.is_connected(nx.Graph(list(zip(first, second, strict=True))))
