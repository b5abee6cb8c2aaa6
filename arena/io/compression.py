"""Unpack gzip, bzip2, xz and zstd in pieces, so that the caller can stop at its limit on size."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from typing import IO

from arena.base.errors import InputError
from arena.io.extras import library


def pieces(stream: IO[bytes] | io.BufferedIOBase) -> Iterator[bytes]:
    """Yield the content of a stream, a megabyte at a time."""
    while piece := stream.read(1 << 20):
        yield piece


def _zstd(packed: io.BytesIO) -> Iterator[bytes]:
    # The library's own file reader takes a file that is cut off for a complete one.
    zstandard = library("zstandard", "zstd")
    decompressor = zstandard.ZstdDecompressor(max_window_size=1 << 31)
    frame = decompressor.decompressobj()
    # A kilobyte unpacks to at most about 32 MB.
    while data := packed.read(1024):
        while data:
            if frame.eof:
                frame = decompressor.decompressobj()
            try:
                yield frame.decompress(data)
            except zstandard.ZstdError as error:
                raise OSError from error
            data = frame.unused_data if frame.eof else b""
    if not frame.eof:
        raise EOFError


# For each format, the pattern of its first bytes and how to unpack it.
_FORMATS: dict[str, tuple[bytes, Callable[[io.BytesIO], Iterator[bytes]]]] = {
    "gzip": (rb"\x1f\x8b\x08", lambda packed: pieces(gzip.GzipFile(fileobj=packed))),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", lambda packed: pieces(bz2.BZ2File(packed))),
    "xz": (rb"\xfd7zXZ", lambda packed: pieces(lzma.LZMAFile(packed))),  # noqa: SIM115
    "zstd": (rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", _zstd),
}


def compression_of(raw: bytes) -> str | None:
    """Return the name of the format in which the bytes are compressed, or None."""
    return next((name for name, (mark, _) in _FORMATS.items() if re.match(mark, raw)), None)


def unpack(raw: bytes, name: str) -> Iterator[bytes]:
    """Yield the content of bytes that are compressed in the format `name`."""
    _, read = _FORMATS[name]
    try:
        yield from read(io.BytesIO(raw))
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        raise InputError(f"this {name} file is damaged or cut off; copy it again") from None
