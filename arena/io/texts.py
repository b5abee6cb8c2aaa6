"""Read the text of a file: decompress gzip, detect the encoding, and reject binary formats."""

import codecs
import gzip
import io
import json
import os
import sys
import zlib
from typing import IO

from arena.base.errors import InputError, quote

PathLike = str | os.PathLike[str]

MAX_BYTES = 200_000_000

# The first bytes of formats that cannot be read, each with a description and a remedy.
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive; save the sheet as CSV, or unpack it first",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    b"PAR1": "a Parquet file; save the table as CSV",
    b"BZh91AY": "packed with bzip2; unpack it first",
    b"\xfd7zXZ": "packed with xz; unpack it first",
    b"\x28\xb5\x2f\xfd": "packed with zstd; unpack it first",
    b"\x1f\x8b": "packed twice; unpack it first",
}


def read_bytes(path: PathLike) -> bytes:
    """Return the content of a file, or of standard input for "-". Gzip is decompressed."""
    try:
        if str(path) == "-":
            raw = _limited(sys.stdin.buffer)
        else:
            with open(path, "rb") as stream:
                raw = _limited(stream)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if raw.startswith(b"\x1f\x8b"):
        try:
            raw = _limited(gzip.GzipFile(fileobj=io.BytesIO(raw)))
        except (OSError, EOFError, zlib.error):
            raise InputError("this gzip file is damaged or cut off; copy it again") from None
    for mark, what in _NOT_TEXT.items():
        if raw.startswith(mark):
            raise InputError(f"this is {what}")
    return raw


def _limited(stream: IO[bytes] | gzip.GzipFile) -> bytes:
    """Read a stream to its end, or raise InputError once it exceeds `MAX_BYTES`."""
    parts, size = [], 0
    while part := stream.read(1 << 20):
        parts.append(part)
        size += len(part)
        if size > MAX_BYTES:
            raise InputError(f"it holds more than {MAX_BYTES // 10**6} MB; split it")
    return b"".join(parts)


def decode(raw: bytes, encoding: str | None = None) -> tuple[str, bool]:
    """Return the text, and whether it was not valid Unicode, so that cp1252 was assumed."""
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
