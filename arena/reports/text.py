"""Plain text and tables of text, for any medium."""

from typing import Any, NamedTuple

_MAX_ITEMS = 24


class TextTable(NamedTuple):
    """A cell may have several lines. Each column of costs adds up to its total in the last row."""

    heads: list[str]
    rows: list[list[str]]


def printable(text: str) -> str:
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def brief(value: Any) -> str:
    """A piece of an instance, without JSON's quotes and braces."""
    if isinstance(value, dict):
        return ", ".join(f"{key} {brief(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        # Actions name a set or a kind of lease by its place in the list.
        items = [
            f"{index}: ({brief(item)})" if isinstance(item, dict) else brief(item)
            for index, item in enumerate(value[:_MAX_ITEMS])
        ]
        more = [f"... {len(value) - _MAX_ITEMS:,} more"] * (len(value) > _MAX_ITEMS)
        return "[" + ", ".join(items + more) + "]"
    return str(value)
