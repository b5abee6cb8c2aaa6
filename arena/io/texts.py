"""Read the text of a file: decompress it, detect the encoding, and reject binary formats."""

import codecs
import json
import os
import sys
from collections.abc import Iterable, Iterator
from typing import IO, Any

from arena.base.errors import InputError, quote
from arena.io.compression import compression_of, pieces, unpack

PathLike = str | os.PathLike[str]

MAX_BYTES = 200_000_000

# The first bytes of formats that are not text, each with a description and a remedy.
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive; unpack it first, or if it is a workbook, save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save the sheet as CSV or xlsx",
    b"PAR1": "a Parquet file; `arena convert` makes an instance of it",
}


def read_bytes(path: PathLike | IO[Any]) -> bytes:
    """Return the decompressed content of a path, of an open file, or of standard input for "-"."""
    try:
        if not isinstance(path, str | os.PathLike):
            raw = _limited(_rest_of(path))
        elif str(path) == "-":
            raw = _limited(pieces(sys.stdin.buffer))
        else:
            with open(path, "rb") as stream:
                raw = _limited(pieces(stream))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None
    if name := compression_of(raw):
        raw = _limited(unpack(raw, name))
        if compression_of(raw):
            raise InputError("this is packed twice; unpack it first")
    return raw


def _rest_of(file: IO[Any]) -> Iterator[bytes]:
    """Yield what is left to read in an open file. Text is encoded as UTF-8."""
    try:
        while piece := file.read(1 << 20):
            yield piece.encode(errors="surrogateescape") if isinstance(piece, str) else piece
    except UnicodeError:
        raise InputError('it is not text in the encoding it was opened with; use "rb"') from None
    except (ValueError, EOFError) as error:
        raise InputError(f"cannot be read: {error}") from None


def check_bytes(size: int) -> None:
    """Raise InputError if a file that holds so many bytes is too large."""
    if size > MAX_BYTES:
        raise InputError(f"it holds more than {MAX_BYTES // 10**6} MB; split it")


def _limited(content: Iterable[bytes]) -> bytes:
    """Join the pieces of a file, or raise InputError once they exceed `MAX_BYTES`."""
    parts, size = [], 0
    for part in content:
        parts.append(part)
        size += len(part)
        check_bytes(size)
    return b"".join(parts)


def decode(raw: bytes, encoding: str | None = None) -> tuple[str, bool]:
    """Return the text, and whether it was not valid Unicode, so that cp1252 was assumed."""
    for mark, what in _NOT_TEXT.items():
        if raw.startswith(mark):
            raise InputError(f"this is {what}")
    # `detect_encoding` tells UTF-8, UTF-16 and UTF-32 apart, with or without a byte-order mark,
    # in any text that starts with ASCII.
    name, guessed = encoding or json.detect_encoding(raw), False
    try:
        source = raw.decode(name)
    except LookupError:
        raise InputError(f"unknown encoding {quote(name)}; write it like cp1251") from None
    except ValueError:
        if encoding:
            raise InputError(f"this is not {encoding} text; name another encoding") from None
        if not name.startswith("utf-8"):
            raise InputError("this is not text, or it is cut off; save it as UTF-8") from None
        source, guessed = _legacy(raw.removeprefix(codecs.BOM_UTF8)), True
    source = source.lstrip("\ufeff").rstrip("\x1a\0")
    if (at := source.find("\0")) >= 0:
        line = source.count("\n", 0, at) + 1
        raise InputError(f"line {line}: a zero byte, so this is not text; save it as UTF-8")
    return source, guessed


def _legacy(raw: bytes) -> str:
    """Decode bytes that are not valid UTF-8 as cp1252.

    If they are mostly UTF-8 with a few stray bytes, only the stray bytes are read as cp1252.
    """
    valid = raw.decode("utf-8", errors="ignore")
    letters = len(valid) - len(valid.encode("ascii", errors="ignore"))
    name = "utf-8" if letters >= len(raw) - len(valid.encode()) else "ascii"
    # The five bytes that cp1252 lacks stay distinct, so two names never become one.
    high = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)}
    return raw.decode(name, errors="surrogateescape").translate(high)
