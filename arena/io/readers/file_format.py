"""Formats that hold a whole instance. Problems add them as entry points in `arena.formats`."""

from collections.abc import Callable
from typing import NamedTuple

from arena.io.readers.lines import Converted
from arena.model import registry


class FileFormat(NamedTuple):
    """A text format, such as that of a public benchmark set.

    Attributes:
        problems: The problems that a file can be an instance of.
        recognizes: Whether a text appears to be in this format.
        read: Reads a text. Its keyword arguments are the options of `--set` that it takes.
        marked: Whether files have a keyword that identifies them. A format without one could be
            confused with a log, so it is tried only if nothing suggests a log or another problem.
        last_resort: Whether to try it only after the other formats.
    """

    problems: tuple[str, ...]
    recognizes: Callable[[str], bool]
    read: Callable[..., Converted]
    marked: bool = True
    last_resort: bool = False


def file_formats() -> list[FileFormat]:
    """Return all registered formats, in the order in which they are tried."""
    formats = [registry.load(entry) for entry in registry.entries("formats").values()]
    return sorted(formats, key=lambda each: (each.last_resort, not each.marked))
