"""Reads k-server files with the blocks `# k`, `# sites`, `# demandes` and, optionally, `# opt`."""

import re

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.numbers import ZERO
from arena.io.readers.file_format import FileFormat
from arena.io.readers.lines import Converted, rows, word
from arena.model.instance import Instance
from arena.model.metrics import Points
from arena.problems import k_server

_HEADINGS = {"opt", "k", "sites", "demandes"}


def recognizes(source: str) -> bool:
    """Whether the text has the heading `# sites` or `# demandes`."""
    return re.search(r"(?i)#\s*(sites|demandes)\s*[\r\n]", source) is not None


def read(source: str, *, k: object = None) -> Converted:
    """Convert the file to an instance. `k` overrides the file's number of servers.

    Distances are L1, and every server starts at (0, 0). The format itself states neither.
    """
    blocks = _blocks(source)
    for name in ("k", "sites", "demandes"):
        if name not in blocks:
            raise InputError(f"the block `# {name}` is missing")
    sites = [[x.number() for x in _exactly(2, row, "a site")] for row in blocks["sites"]]
    if not sites:
        raise InputError("the block `# sites` is empty")
    requests = [k_server.Request(at.point(len(sites))) for row in blocks["demandes"] for at in row]
    if [ZERO, ZERO] not in sites:
        sites.append([ZERO, ZERO])
    origin = sites.index([ZERO, ZERO])

    remarks = [f"distances are L1, and the servers start on point {origin}, at (0, 0)"]
    if k is None and blocks.get("opt"):
        remarks.append(f"the file states an optimum of {_single(blocks, 'opt').number()}")
    servers = (_single(blocks, "k") if k is None else Field(k, "k")).whole(1, 1_000_000)
    setting = k_server.Setting(Points(sites, "l1"), (origin,) * servers)
    return Converted(Instance(k_server.PROBLEM, setting, tuple(requests)), remarks)


def _blocks(source: str) -> dict[str, list[list[Field]]]:
    """Split the file into its blocks: for each heading, the rows of words below it."""
    blocks: dict[str, list[list[Field]]] = {}
    current = None
    for line, text in rows(source):
        heading = text.lstrip("#").strip().lower()
        if text.startswith("#") and heading in _HEADINGS:
            if heading in blocks:
                raise InputError(f"line {line}: the block `# {heading}` appears twice")
            current = blocks[heading] = []
        elif not text.startswith("#"):
            if current is None:
                raise InputError(f"line {line}: {quote(text)} comes before any heading")
            current.append([word(part, line) for part in text.split()])
    return blocks


def _exactly(count: int, row: list[Field], what: str) -> list[Field]:
    """Return the row, or raise InputError unless it has `count` words."""
    if len(row) != count:
        raise row[0].error(f"{what} takes {count} numbers, found {len(row)}")
    return row


def _single(blocks: dict[str, list[list[Field]]], name: str) -> Field:
    """Return the only word of a block, or raise InputError."""
    words = [part for row in blocks[name] for part in row]
    if len(words) != 1:
        raise InputError(f"the block `# {name}` takes one number, found {len(words)}")
    return words[0]


FORMAT = FileFormat(("k-server",), recognizes, read)
