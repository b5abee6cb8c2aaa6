"""Turn Python values, such as the items of a JSON list, into tables."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from arena.base.errors import InputError, quote
from arena.io.files import MAX_NESTING
from arena.io.readers.lines import rows
from arena.io.readers.options import ReadOptions
from arena.io.readers.tables import Row, Table, check_cells
from arena.io.readers.values import texts

_DOCUMENT_KEYS = {"problem", "setting", "requests", "nodes"}


def is_document(value: Any) -> bool:
    """Whether a value is meant as the JSON of an instance or a graph, and not as one request."""
    return isinstance(value, Mapping) and not _DOCUMENT_KEYS.isdisjoint(value)


def from_columns(
    header: list[str],
    columns: Iterable[Sequence[Any]],
    options: ReadOptions,
    lines: Sequence[int] = (),
) -> Table:
    """Build a table from columns of values. Rows are numbered from 1, unless `lines` are given."""
    cells = list(zip(*map(texts, columns), strict=True))
    if not cells:
        raise InputError("there is no row in it")
    numbers = lines or range(1, len(cells) + 1)
    found = [Row(line, list(row)) for line, row in zip(numbers, cells, strict=True)]
    return Table(found, options, header, is_trace=not header and len(cells[0]) == 1)


def from_grid(
    grid: Sequence[Sequence[Any]], options: ReadOptions, lines: Sequence[int] = ()
) -> Table:
    """Build a table from rows of values, among which a header is detected as in a CSV file."""
    width = max(map(len, grid), default=0)
    check_cells(len(grid) * width)
    columns = (texts([row[i] if i < len(row) else None for row in grid]) for i in range(width))
    found = []
    for index, row in enumerate(zip(*columns, strict=True)):
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            found.append(Row(lines[index] if lines else index + 1, cells))
    if not found:
        raise InputError("there is no row in it")
    return Table(found, options)


def _shape(item: Any) -> str:
    if isinstance(item, list | tuple):
        return "a row"
    return "a record" if isinstance(item, Mapping) else "a single value"


def from_items(items: Sequence[Any], options: ReadOptions, lines: Sequence[int] = ()) -> Table:
    """Build a table from items that are all single values, all rows, or all records with keys."""
    shape = _shape(items[0] if items else None)
    for index, item in enumerate(items):
        if type(item) is not type(items[0]) and _shape(item) != shape:
            place = f"line {lines[index]}" if lines else f"item {index + 1}"
            raise InputError(
                f"{place}: {quote(item)} is {_shape(item)}, but the first is {shape}; "
                "write all of them one way"
            )
    if shape == "a row":
        return from_grid(items, options, lines)
    if shape == "a single value":
        return from_columns([], [items], options, lines)
    records = [_flat(item) for item in items]
    header = list(dict.fromkeys(key for record in records for key in record))
    check_cells(len(records) * len(header))
    columns = ([record.get(key) for record in records] for key in header)
    return from_columns(header, columns, options, lines)


def _flat(record: Mapping[Any, Any], prefix: str = "", depth: int = 1) -> dict[str, Any]:
    """Give each value in a nested record a key such as `request.uri`."""
    if depth > MAX_NESTING:
        raise InputError(f"a record is nested too deeply; flatten it to {MAX_NESTING} levels")
    found: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            found |= _flat(value, f"{prefix}{key}.", depth + 1)
        else:
            found[f"{prefix}{key}"] = value
    return found


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise ValueError("a key appears twice")
    return found


def json_lines(text: str, options: ReadOptions, *, declared: bool) -> Table | None:
    """Read a text with a JSON value on each line. Return None if it is not one.

    A single line counts only if the file's name has `declared` the format.
    """
    # Numbers stay text, so that they are read exactly.
    parse = json.JSONDecoder(parse_float=str, parse_int=str, object_pairs_hook=_object).decode
    start, _, rest = text.strip().replace("\r", "\n").partition("\n")
    if not start or not (rest or declared):
        return None
    try:
        first = parse(start)
    except (ValueError, RecursionError):
        # A bracket may start JSON of several lines. Anything else is reported below, with its line.
        if not declared or start.startswith(("{", "[")):
            return None
        first = None
    if is_document(first) or (isinstance(first, list) and any(map(is_document, first))):
        return None
    items, lines = [], []
    for line, entry in rows(text):
        try:
            items.append(parse(entry))
        except (ValueError, RecursionError) as error:
            cause = getattr(error, "msg", str(error)).removesuffix(" at")
            raise InputError(
                f"line {line}: not valid JSON Lines: {cause}; correct or remove the line"
            ) from None
        lines.append(line)
    return from_items(items, options, lines)
