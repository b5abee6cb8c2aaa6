"""Tables that describe a metric: places with coordinates, edges, or distances."""

import re
from collections.abc import Collection

from arena.base.errors import InputError, quote
from arena.base.numbers import ONE, Number
from arena.io.readers import spaces
from arena.io.readers.columns import role_of
from arena.io.readers.decimals import Decimals, is_number
from arena.io.readers.options import counted, listed, on_lines
from arena.io.readers.spaces import Space, point_name
from arena.io.readers.tables import Cell, Row, Table, is_missing
from arena.model.metrics import Uniform, matrix


def read(table: Table, wanted: Collection[str] = ()) -> Space:
    """`wanted` holds the names that a log uses."""
    if has_edges(table):
        return _edges(table)
    if grid := square(table):
        return _distances(table, *grid)
    if table.named("x") or table.candidates("x"):
        return _places(table, wanted)
    if not table.header and table.rows and table.width in (2, 3):
        first, second = ({row.cells[i] for row in table.rows if row.cells[i:]} for i in (0, 1))
        # Unique names with two numbers each are more likely places than edges.
        if first & second or not all(map(is_number, second)):
            return _edges(table)
    raise InputError(
        f"line {table.everything[0].line if table.everything else 1}: no metric starts here; "
        "give places under a header such as `name,x,y`, edges under `source,target,weight`, "
        "or a square table of distances with as many rows as columns"
    )


def has_edges(table: Table) -> bool:
    return bool(table.candidates("from") and table.candidates("to"))


def axes(table: Table) -> tuple[list[int], bool]:
    """The columns of coordinates, and whether they are called longitude and latitude."""
    x, y = table.find("x"), table.find("y")
    if x is None and y is not None:
        raise InputError(f"{table.heading(y)} has no x beside it; give --set x_column=NAME")
    found = [i for i in (x, y, None if y is None else table.find("z")) if i is not None]
    globe = y is not None and "lat" in table.heading(y).lower()
    return found, globe


def _name_column(table: Table, wanted: Collection[str]) -> int | None:
    roles = [role_of(heading)[0] for heading in table.header]
    found = [i for i, role in enumerate(roles) if role in ("point", "name", "client")]
    if not found and table.header and not roles[0]:
        found = [0]
    fitting = [i for i in found if any(point_name(r.cells[i]) in wanted for r in table.rows)]
    return table.find("name", fitting or found)


def _places(table: Table, wanted: Collection[str]) -> Space:
    table.accept()
    choices = table.choices
    columns, globe = axes(table)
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
    if repeated and not choices.word("repeated"):
        raise InputError(
            f"{on_lines([line for line, _ in places[repeated[0]]])}: {quote(repeated[0])} has "
            f"different coordinates; for {counted(len(repeated), 'such place')} "
            f"({listed(repeated)}), choose with --set repeated=first, last or mean"
        )
    rule = choices.word("repeated") or "first"
    if repeated:
        choices.say(f"took the {rule} of the positions given for {listed(repeated)}")
    naming = "by their row, from 0" if named is None else f"by {table.heading(named)}"
    choices.say(f"{counted(len(places), 'place')}, named {naming}")
    table.say_unused()
    points = [
        [spaces.MEANS[rule](axis) for axis in zip(*(point for _, point in rows), strict=True)]
        for rows in places.values()
    ]
    return spaces.from_coordinates(points, list(places), choices, globe=globe)


def without_dicts(source: str) -> str:
    """networkx writes an edge as `u v {'weight': 3}`."""
    return re.sub(
        r"(?m) \{(?:'(?:weight|length|distance|cost)': ([^,{}\s]+))?\}(?=\r?$)", r" \1", source
    )


def _edges(table: Table) -> Space:
    table.accept()
    if table.header:
        ends = [table.find("from") or 0, table.find("to") or 0]
        table.choices.say(f"an edge's ends are in {' and '.join(map(table.heading, ends))}")
        weight = table.find("weight")
        if weight is None and table.named("weight") is None and table.unused():
            raise InputError(
                f"which of the columns {listed(table.unused())} holds the edges' lengths? "
                "Give --set weight_column=NAME, or none for 1 each"
            )
    else:
        ends, weight = [table.use(0), table.use(1)], table.find("weight", [2][: table.width - 2])
        table.choices.say("there is no header, so each row is taken for an edge")
    if weight is None:
        table.choices.say("every edge has length 1")
        lengths = [ONE] * len(table.rows)
    else:
        decimals = Decimals(table, cells := table.cells(weight))
        lengths = [decimals.read(cell, least=0) for cell in cells]
    edges = []
    for (line, row), length in zip(table.rows, lengths, strict=True):
        u, v = (point_name(row[end]) for end in ends)
        if not (u and v):
            raise InputError(f"line {line}: an edge needs two ends; add one, or remove the row")
        edges.append((u, v, length))
    table.say_unused()
    return spaces.from_edges(edges, table.choices)


def square(table: Table) -> tuple[list[str], list[Row]] | None:
    """Of a table of distances: the points' names, and for each its row of numbers."""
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
            break  # No title ends so.
    return None


def _labelled(table: Table, top: Row, body: list[Row]) -> tuple[list[str], list[Row]] | None:
    """Rows and columns both have names, in any order."""
    width = max((len(row.cells) for row in body), default=0)
    if not body or len(body) > 2 * width:
        return None
    side = next((i for i, cell in enumerate(body[0].cells) if not _is_distance(cell)), 0)
    headings = top.cells
    if len(headings) == len(body) == width - 1:  # The corner is left out.
        headings = [*headings[:side], "", *headings[side:]]
    if side >= len(headings) or is_number(headings[side]):
        return None
    labels = [point_name(row.cells[side]) if row.cells[side:] else "" for row in body]
    columns = Space(Uniform(len(headings)), tuple(map(point_name, headings)))
    found = [columns.point(label) for label in labels]
    known = {column for column in found if column not in (None, side)}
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
    spare = [i for i in range(width) if i != side and i not in known]
    for i in spare:
        heading = headings[i] if headings[i:] else i + 1
        if any(row.cells[i:] and is_number(row.cells[i]) for row in body):
            raise InputError(
                f"line {top.line}: in this table of distances, the column {quote(heading)} has "
                "no row; add the row, or remove the column"
            )
        table.choices.say(f"the column {quote(heading)} is not used")
    padded = ((line, cells + [""] * len(headings)) for line, cells in body)
    return labels, [Row(line, [cells[i or 0] for i in found]) for line, cells in padded]


def _is_distance(text: str) -> bool:
    return is_number(text) or is_missing(text)


def _has_zero_diagonal(rows: list[Row]) -> bool:
    return all(
        i < len(cells) <= len(rows) and re.fullmatch(r"0([.,]0*)?([eE][-+]0+)?", cells[i])
        for i, (_, cells) in enumerate(rows)
    )


def _distances(table: Table, names: list[str], body: list[Row]) -> Space:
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
    table.choices.say(f"distances between {len(names)} points, in the rows from line {top} on")
    return spaces.from_distances(rows, names, table.choices)
