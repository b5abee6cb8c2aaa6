"""Helpers for the readers of line-based formats."""

from collections.abc import Iterator
from typing import NamedTuple

from arena.base.fields import Field
from arena.model.instance import Instance


class Converted(NamedTuple):
    """An instance read from a file, with remarks that tell the user what was assumed or skipped."""

    instance: Instance
    remarks: list[str]


def rows(source: str) -> Iterator[tuple[int, str]]:
    """Yield the number, from 1, and the stripped text of each line that is not blank."""
    for number, line in enumerate(source.replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1):
        # Editors leave end-of-file marks, and joined files leave byte-order marks.
        if trimmed := line.strip().strip("\x1a\ufeff\u200b").strip():
            yield number, trimmed


def word(text: str, line: int) -> Field:
    """Wrap a token in a `Field`, so that errors about it name its line."""
    return Field(text, f"line {line}")
