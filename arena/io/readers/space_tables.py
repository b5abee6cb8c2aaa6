"""Read a metric from a table: places with coordinates, an edge list, or a distance matrix."""

import re
from collections.abc import Collection

from arena.base.errors import InputError, quote
from arena.base.numbers import ONE, Number
from arena.io.readers import edge_counts, spaces
from arena.io.readers.columns import is_latitude, is_other_time, role_of
from arena.io.readers.decimals import Decimals, is_number
from arena.io.readers.options import counted, listed, on_lines
from arena.io.readers.spaces import Space, point_name
from arena.io.readers.tables import Cell, Row, Table, is_missing
from arena.model.metrics import Uniform, matrix


def read(table: Table, wanted: Collection[str] = ()) -> Space:
    """Detect the kind of table, and read its metric.

    `wanted` holds the point names that a log uses, which help to find the column of names.
    """
    if has_edges(table):
        return _edges(table)
    if grid := square(table):
        return _distances(table, *grid)
    if table.named("x") or table.candidates("x"):
        return _places(table, wanted)
    if not table.header and table.rows and table.width in (2, 3):
        first = {row.cells[0] for row in table.rows}
        second = {row.cells[1] for row in table.rows if len(row.cells) > 1}
        # Unique names with two numbers each are more likely places than edges.
        if first & second or edge_counts.fit(table) or not all(map(is_number, second)):
            return _edges(table)
    raise InputError(
        f"line {table.everything[0].line if table.everything else 1}: no metric starts here; "
        "give places under a header such as `name,x,y`, edges under `source,target,weight`, "
        "or a square table of distances with as many rows as columns"
    )


def has_edges(table: Table) -> bool:
    """Whether the header has columns for both ends of an edge."""
    return bool(table.candidates("from") and table.candidates("to"))


def axes(table: Table) -> tuple[list[int], bool]:
    """Return the columns of coordinates, and whether they are headed longitude and latitude."""
    x, y = table.find("x"), table.find("y")
    if x is None and y is not None:
        raise InputError(f"{table.heading(y)} has no x beside it; give --set x_column=NAME")
    z = None if y is None else table.find("z")
    latitudes = [i for i in (x, y) if i is not None and is_latitude(table.heading(i))]
    if len(latitudes) == 2:
        raise InputError(
            f"{' and '.join(map(table.heading, latitudes))} are both latitudes; give the "
            "longitude as --set x_column=NAME, and the latitude as y_column"
        )
    geographic = y is not None and bool(latitudes)
    if geographic and latitudes == [x]:
        x, y = y, x
    return [i for i in (x, y, z) if i is not None], geographic


def _name_column(table: Table, wanted: Collection[str]) -> int | None:
    """Find the column that names the places, preferring one that holds a `wanted` name."""
    roles = [role_of(heading)[0] for heading in table.header]
    found = [i for i, role in enumerate(roles) if role in ("point", "name", "client")]
    if not found and table.header and not roles[0]:
        found = [0]
    fitting = [i for i in found if any(point_name(r.cells[i]) in wanted for r in table.rows)]
    return table.find("name", fitting or found)


def _places(table: Table, wanted: Collection[str]) -> Space:
    """Read a table with a row for each place and a column for each coordinate."""
    table.accept()
    options = table.options
    columns, geographic = axes(table)
    named = _name_column(table, wanted)
    if not table.rows or not columns:
        raise InputError("there is no place with coordinates below the header")
    cells = list(zip(*map(table.cells, columns), strict=True))
    decimals = Decimals(table, (cell for row in cells for cell in row))
    places: dict[str, list[tuple[int, list[Number]]]] = {}
    for number, (row, coordinates) in enumerate(zip(table.rows, cells, strict=True)):
        name = str(number) if named is None else point_name(row.cells[named])
        if not name:
            raise InputError(f"line {row.line}: the place has no name; add one, or remove the row")
        places.setdefault(name, []).append((row.line, list(map(decimals.read, coordinates))))
    repeated = [name for name, rows in places.items() if any(p != rows[0][1] for _, p in rows)]
    if repeated and not options.word("repeated"):
        raise InputError(
            f"{on_lines([line for line, _ in places[repeated[0]]])}: {quote(repeated[0])} has "
            f"different coordinates; for {counted(len(repeated), 'such place')} "
            f"({listed(repeated)}), choose with --set repeated=first, last or mean"
        )
    rule = options.word("repeated") or "first"
    if repeated:
        options.say(f"took the {rule} of the positions given for {listed(repeated)}")
    naming = "by their row, from 0" if named is None else f"by {table.heading(named)}"
    options.say(f"{counted(len(places), 'place')}, named {naming}")
    table.say_unused()
    points = [
        [spaces.MERGE_RULES[rule](axis) for axis in zip(*(point for _, point in rows), strict=True)]
        for rows in places.values()
    ]
    return spaces.from_coordinates(points, list(places), options, geographic=geographic)


def without_dicts(source: str) -> str:
    """Rewrite the lines `u v {'weight': 3}` of a networkx edge list as `u v 3`."""
    return re.sub(
        r"(?m) \{(?:'(?:weight|length|distance|cost)': ([^,{}\s]+))?\}(?=\r?$)", r" \1", source
    )


def _edges(table: Table) -> Space:
    """Read a table with a row for each edge."""
    edge_counts.remove(table)
    table.accept()
    if table.header:
        ends = [table.find("from") or 0, table.find("to") or 0]
        table.options.say(f"an edge's ends are in {' and '.join(map(table.heading, ends))}")
        weight = table.find("weight", table.candidates("weight") or _durations(table))
        if weight is None and table.named("weight") is None and table.unused():
            raise InputError(
                f"which of the columns {listed(table.unused())} holds the edges' lengths? "
                "Give --set weight_column=NAME, or none for 1 each"
            )
    else:
        ends = [table.use(0), table.use(1)]
        weight = table.find("weight", [2] if table.width > 2 else [])
        table.options.say("there is no header, so each row is taken for an edge")
    if weight is None:
        table.options.say("every edge has length 1")
        lengths = [ONE] * len(table.rows)
    else:
        cells = table.cells(weight)
        decimals = Decimals(table, cells)
        lengths = [decimals.read(cell, least=0) for cell in cells]
    edges = []
    for (line, row), length in zip(table.rows, lengths, strict=True):
        u, v = (point_name(row[end]) for end in ends)
        if not (u and v):
            raise InputError(f"line {line}: an edge needs two ends; add one, or remove the row")
        edges.append((u, v, length))
    table.say_unused()
    return spaces.from_edges(edges, table.options)


def _durations(table: Table) -> list[int]:
    """Return the column that is left beside the ends, if it is headed like `travel_time`."""
    left = [i for i in range(table.width) if not table.is_used(i)]
    if len(left) != 1 or not is_other_time(table.header[left[0]]):
        return []
    if not all(is_number(row.cells[left[0]]) for row in table.rows):
        return []
    table.options.say(f"an edge's length is in {table.heading(left[0])}")
    return left


def square(table: Table) -> tuple[list[str], list[Row]] | None:
    """If the table is a distance matrix, return the names of the points and their rows.

    The matrix may follow some title rows. It may have no names, names above its columns, or names
    for both its rows and its columns.
    """
    rows = [row for row in table.everything if not row.cells[0].startswith("# ")]
    for start, top in enumerate(rows[:20]):
        body = rows[start + 1 :]
        if body and _has_zero_diagonal(rows[start:]):
            return [str(i) for i in range(len(body) + 1)], rows[start:]
        if len(top.cells) == len(body) > 1 and _has_zero_diagonal(body):
            return list(map(point_name, top.cells)), body
        if found := _labelled(table, top, body):
            return found
        if len(top.cells) > 1 and is_number(top.cells[-1]):
            break  # This row is data, since a title would not end in a number.
    return None


def _labelled(table: Table, top: Row, body: list[Row]) -> tuple[list[str], list[Row]] | None:
    """Like `square`, for a matrix whose rows and columns both have names, in any order.

    `top` is the row of column names. The cells of the returned rows are in the order of the rows.
    """
    width = max((len(row.cells) for row in body), default=0)
    if not body or len(body) > 2 * width:
        return None
    label_column = next((i for i, cell in enumerate(body[0].cells) if not _is_distance(cell)), 0)
    headings = top.cells
    if len(headings) == len(body) == width - 1:  # The header omits the corner cell.
        headings = [*headings[:label_column], "", *headings[label_column:]]
    if label_column >= len(headings) or is_number(headings[label_column]):
        return None
    labels = [point_name(_cell(row, label_column)) for row in body]
    columns = Space(Uniform(len(headings)), tuple(map(point_name, headings)))
    found = [columns.point(label) for label in labels]
    known = {column for column in found if column not in (None, label_column)}
    if (
        len(known) < 2
        or 2 * len(known) <= len(body)
        or (table.candidates("name") and table.candidates("x"))
    ):
        return None
    for index, (row, label) in enumerate(zip(body, labels, strict=True)):
        if found[index] not in known or found[index] in found[:index]:
            raise InputError(
                f"line {row.line}: in this table of distances, the row {quote(label)} has no "
                "column of its own; give each point one row and one column of the same name"
            )
    unmatched = [i for i in range(width) if i != label_column and i not in known]
    for i in unmatched:
        heading = headings[i] if i < len(headings) else i + 1
        if any(is_number(_cell(row, i)) for row in body):
            raise InputError(
                f"line {top.line}: in this table of distances, the column {quote(heading)} has "
                "no row; add the row, or remove the column"
            )
        table.options.say(f"the column {quote(heading)} is not used")
    return labels, [Row(row.line, [_cell(row, i or 0) for i in found]) for row in body]


def _cell(row: Row, column: int) -> str:
    """Return the text of a cell, which is empty beyond the end of the row."""
    return row.cells[column] if column < len(row.cells) else ""


def _is_distance(text: str) -> bool:
    return is_number(text) or is_missing(text)


def _has_zero_diagonal(rows: list[Row]) -> bool:
    return all(
        i < len(cells) <= len(rows) and re.fullmatch(r"0([.,]0*)?([eE][-+]0+)?", cells[i])
        for i, (_, cells) in enumerate(rows)
    )


def _distances(table: Table, names: list[str], body: list[Row]) -> Space:
    """Read the distance matrix that `square` has found."""
    if len(names) > matrix.MAX_POINTS:
        raise InputError(matrix.too_many(len(names)))
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise InputError(f"two columns are called {quote(twice)}; rename one")
    headings = [f"column {quote(name)}" for name in names]
    grid = []
    for line, cells in body:
        texts = cells + [""] * (len(names) - len(cells))
        grid.append([Cell(text, line, head) for text, head in zip(texts, headings, strict=True)])
    decimals = Decimals(table, (cell for row in grid for cell in row))
    rows = [[None if is_missing(c.text) else decimals.read(c, least=0) for c in r] for r in grid]
    top = min(row.line for row in body)
    table.options.say(f"distances between {len(names)} points, in the rows from line {top} on")
    return spaces.from_distances(rows, names, table.options)
