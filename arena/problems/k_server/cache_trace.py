"""Reads a cache trace, which has one block number on each line, as a paging instance."""

import re

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.io.readers.columns import role_of
from arena.io.readers.file_format import FileFormat
from arena.io.readers.lines import Converted, rows
from arena.model.instance import Instance
from arena.model.metrics import Uniform
from arena.problems import k_server

_BLOCK = re.compile(r"-?[0-9]{1,40}|0[xX][0-9a-fA-F]{1,40}")


def recognizes(source: str) -> bool:
    """Whether the text starts with a block number, possibly below a header line.

    The format has no signature by which it could be recognized with certainty.
    """
    lines = (_trimmed(text) for _, text in rows(source[:10_000]))
    head = [text for text in lines if text not in ("*", "") and not text.startswith("#")][:2]
    if head and not _BLOCK.fullmatch(head[0]):
        # The first line is a header. Several columns, a time or a coordinate mean a request log.
        if re.search("[,;|\t]", head[0]) or role_of(head[0])[0] in ("time", "x"):
            return False
        if len(head) == 1 and " " in head[0]:
            return False  # All keys are on one line.
        head = head[1:]
    return not head or _BLOCK.fullmatch(head[0]) is not None


def _trimmed(text: str) -> str:
    """Strip the separators and quotes that a spreadsheet puts around a single column."""
    return text.strip(",;\t").strip('"').strip()


def read(source: str, *, k: object = None) -> Converted:
    """Convert a trace to a paging instance with an initially empty cache of k pages.

    Blocks become points, numbered in order of first request.
    """
    # One object stands for all requests of a block, which saves memory and time in a long run.
    request_of: dict[int, k_server.Request] = {}
    requests: list[k_server.Request] = []
    remarks: list[str] = []
    skipped = 0
    for line, text in rows(source):
        text = _trimmed(text)
        if _BLOCK.fullmatch(text):
            block = int(text, 16 if "x" in text.lower() else 10)
            if block not in request_of:
                request_of[block] = k_server.Request(len(request_of))
            requests.append(request_of[block])
        elif text in ("*", "") or text.startswith("#"):
            skipped += 1
        elif not requests and not remarks and text[0].isalpha() and not re.search("[0-9]", text):
            remarks.append(f"took line {line}, {quote(text)}, for a header")
        else:
            raise InputError(f"line {line}: expected one block number, found {quote(text)}")
    if not requests:
        raise InputError("there is no block number in it")
    if k is None:
        raise InputError("a cache trace does not say the cache's size; give it as --set k=100")
    if skipped:
        remarks.append(f"skipped {skipped} lines that are comments or *")
    # An empty cache is k servers on points that are never requested.
    pages = len(request_of)
    servers = range(pages, pages + Field(k, "k").whole(1, 10_000_000))
    setting = k_server.Setting(Uniform(servers.stop), tuple(servers))
    remarks.append(f"{pages} pages, numbered by first request; the cache starts empty")
    return Converted(Instance(k_server.PROBLEM, setting, tuple(requests)), remarks)


FORMAT = FileFormat(("k-server",), recognizes, read, marked=False, last_resort=True)
