"""Open what the user has given, and find out whether it holds JSON, a table or other text."""

import io
import os
import sys
from pathlib import PurePath
from typing import Any, NamedTuple

from arena.base.errors import InputError
from arena.io.files import parse_documents
from arena.io.readers import frames, graphs, oracle_general, parquet, records, web_logs, workbooks
from arena.io.readers.options import ReadOptions
from arena.io.readers.tables import Table
from arena.io.texts import decode, read_bytes
from arena.model.instance import Instance

# Each returns the table of a text in its format, and None for any other text.
_TEXT_TABLES = (web_logs.w3c_log, web_logs.common_log)


class Documents(NamedTuple):
    """The JSON of instances, of a graph or of a metric."""

    items: list[Any]


def label_of(source: Any) -> str:
    """Return the name by which messages refer to a source."""
    if isinstance(source, str | os.PathLike):
        return str(source)
    if hasattr(type(source), "read"):
        name = getattr(source, "name", None)
        return name if isinstance(name, str) and name else "the file"
    return "the graph" if is_graph(source) else f"the {type(source).__name__}"


def is_graph(source: Any) -> bool:
    """Whether the source is a networkx graph."""
    return isinstance(source, getattr(sys.modules.get("networkx"), "Graph", ()))


def content_of(source: Any, options: ReadOptions, sheet: str = "sheet") -> Documents | Table | str:
    """Read a source that is not a graph. Text is returned if its format is still to be detected.

    `sheet` is the option that names the sheet of a workbook.
    """
    if table := frames.table_of(source, options):
        return table
    if isinstance(source, list | tuple | range):
        return _of_list(list(source), options)
    if not (isinstance(source, str | os.PathLike) or hasattr(source, "read")):
        raise InputError(
            "expected a path, an open file, a list, a NumPy array, a pandas or Polars DataFrame, "
            "or a networkx graph"
        )
    raw = read_bytes(source)
    if workbooks.recognizes(raw):
        return workbooks.read(raw, options, sheet)
    for module in (parquet, oracle_general):
        if module.recognizes(raw):
            found: Table = module.read(raw, options)
            return found
    # A file that is open as text has been decoded already.
    encoding = None if isinstance(source, io.TextIOBase) else options.text("encoding")
    text, guessed = decode(raw, encoding)
    return _of_text(text, label_of(source), options, guessed)


def _of_list(items: list[Any], options: ReadOptions) -> Documents | Table:
    if items and isinstance(items[0], Instance):
        raise InputError("it holds instances already; use them as they are")
    if any(map(records.is_document, items)):
        return Documents(items)
    return records.from_items(items, options)


def _of_text(text: str, name: str, options: ReadOptions, guessed: bool) -> Documents | Table | str:
    suffixes = set(PurePath(name.lower()).suffixes)
    has_lines = bool({".jsonl", ".ndjson"} & suffixes)
    is_json = text.lstrip().startswith(("{", "[")) and not {".csv", ".tsv"} & suffixes
    if guessed:
        options.say("what is not UTF-8 is read as cp1252; --set encoding= names another")
    if (is_json or has_lines) and (table := records.json_lines(text, options, declared=has_lines)):
        return table
    if is_json or not text.strip() or (".json" in suffixes and not graphs.recognizes(text)):
        items = parse_documents(text)
        return _of_list(items, options) if text.lstrip().startswith("[") else Documents(items)
    for read in _TEXT_TABLES:
        if table := read(text, options):
            return table
    return text
