"""Recognize the line `n m` above an edge list, which counts its nodes and edges."""

from arena.base.errors import InputError, quote
from arena.io.readers.options import counted
from arena.io.readers.tables import Table, is_whole


def _stated(table: Table) -> tuple[int, int] | None:
    """Return the two whole numbers that make up the first row, if they do."""
    if table.header or len(table.rows) < 2:
        return None
    cells = table.rows[0].cells
    if len(cells) != 2 or not all(map(is_whole, cells)):
        return None
    return int(cells[0]), int(cells[1])


def _found(table: Table) -> tuple[int, int]:
    """Count the nodes and the edges below the first row."""
    edges = table.rows[1:]
    return len({end for row in edges for end in row.cells[:2]}), len(edges)


def fit(table: Table) -> bool:
    """Whether the first row gives the numbers of nodes and of edges in the other rows."""
    stated = _stated(table)
    return stated is not None and stated == _found(table)


def remove(table: Table) -> None:
    """Remove the first row if it is the line `n m`, after checking it against the edges."""
    stated, choice = _stated(table), table.options.word("first_row")
    if stated is None or choice == "edge":
        return
    # Among edges with lengths, a row of two cells cannot be an edge.
    is_certain = choice == "counts" or table.width > 2
    line, cells = table.rows[0]
    if not fit(table):
        if not is_certain:
            return
        nodes, edges = _found(table)
        raise InputError(
            f"line {line}: {quote(' '.join(cells))} seems to count the nodes and edges, but the "
            f"rows below have {counted(nodes, 'node')} and {counted(edges, 'edge')}; correct it, "
            "or if it is an edge, add its length"
        )
    if not is_certain and _could_be_edge(table, *stated):
        raise InputError(
            f"line {line}: {quote(' '.join(cells))} could be an edge, or the numbers of nodes and "
            "edges; choose with --set first_row=edge or counts"
        )
    table.options.say(f"line {line} gives the numbers of nodes and edges")
    del table.rows[0]


def _could_be_edge(table: Table, n: int, m: int) -> bool:
    """Whether the first row would be a new edge, between nodes that leave no gap in the numbers."""
    edges = [set(row.cells) for row in table.rows[1:]]
    if n == m or {str(n), str(m)} in edges:
        return False
    nodes = set().union(*edges)
    return all(map(is_whole, nodes)) and max(n, m) <= max(map(int, nodes)) + 1
