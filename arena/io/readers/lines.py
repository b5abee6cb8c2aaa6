"""What the readers of line-based files share."""

from collections.abc import Iterator
from typing import NamedTuple

from arena.base.fields import Field
from arena.model.instance import Instance


class Converted(NamedTuple):
    """`remarks` tell the user what was assumed or skipped."""

    instance: Instance
    remarks: list[str]


def rows(source: str) -> Iterator[tuple[int, str]]:
    """The lines that hold something, trimmed and numbered from 1."""
    for number, line in enumerate(source.replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1):
        # Editors leave end-of-file marks, and joined files leave byte-order marks.
        if trimmed := line.strip().strip("\x1a\ufeff\u200b").strip():
            yield number, trimmed


def word(text: str, line: int) -> Field:
    return Field(text, f"line {line}")
