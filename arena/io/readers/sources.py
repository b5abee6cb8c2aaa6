"""Open what the user has given, and find out whether it holds JSON, a table or other text."""

import os
from pathlib import PurePath
from typing import Any, NamedTuple

from arena.io.files import parse_documents
from arena.io.readers import graphs, oracle_general, records, web_logs
from arena.io.readers.options import ReadOptions
from arena.io.readers.tables import Table
from arena.io.texts import decode, read_bytes

# Each returns the table of a text in its format, and None for any other text.
_TEXT_TABLES = (web_logs.w3c_log, web_logs.common_log)


class Documents(NamedTuple):
    """The JSON of instances, of a graph or of a metric."""

    items: list[Any]


def label_of(source: Any) -> str:
    """Return the name by which messages refer to a source."""
    return str(source) if isinstance(source, str | os.PathLike) else "the graph"


def is_graph(source: Any) -> bool:
    """Whether the source is to be read as a networkx graph."""
    return not isinstance(source, str | os.PathLike)


def content_of(source: Any, options: ReadOptions) -> Documents | Table | str:
    """Read a source. Text is returned if its format is still to be detected."""
    raw = read_bytes(source)
    if oracle_general.recognizes(raw):
        return oracle_general.read(raw, options)
    text, guessed = decode(raw, options.text("encoding"))
    return _of_text(text, label_of(source), options, guessed)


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
        if text.lstrip().startswith("[") and not any(map(records.is_document, items)):
            return records.from_items(items, options)
        return Documents(items)
    for read in _TEXT_TABLES:
        if table := read(text, options):
            return table
    return text
