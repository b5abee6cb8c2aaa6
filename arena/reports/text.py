"""Plain text and tables of text, for terminals and pages alike."""

from collections.abc import Iterable
from typing import Any, NamedTuple

_MAX_ITEMS = 24


class TextTable(NamedTuple):
    """A table of text. A cell may have several lines."""

    heads: list[str]
    rows: list[list[str]]


def printable(text: str) -> str:
    """Replace control characters, other than line breaks, by their escape sequences."""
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
        if len(value) > _MAX_ITEMS:
            items.append(f"... {len(value) - _MAX_ITEMS:,} more")
        return "[" + ", ".join(items) + "]"
    return str(value)


def listed_requests(requests: Iterable[Any]) -> str:
    """Requests of one field each, such as pages, on one line."""
    return " ".join(brief(*request.to_json().values()) for request in requests) or "none"


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 request" or "2 requests"."""
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"
