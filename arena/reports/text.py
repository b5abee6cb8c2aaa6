"""Plain text and tables of text, for terminals and pages alike."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from typing import Any, NamedTuple

from arena.model.folding import MIN_SCAN, fold
from arena.model.programs import Program, Repeat, length
from arena.model.timed_programs import Beat, without_times

_MAX_ITEMS = 24
# Folded requests are cut short after about this many characters.
_MAX_FOLDED = 300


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
        items, shown = [], 0
        for item in islice(scans(value), _MAX_ITEMS):
            # Actions name a set or a kind of lease by its place in the list.
            items.append(f"{shown}: ({brief(item)})" if isinstance(item, dict) else brief(item))
            shown += len(item) if isinstance(item, range) else 1
        if shown < len(value):
            items.append(f"... {len(value) - shown:,} more")
        return "[" + ", ".join(items) + "]"
    if isinstance(value, range) and value and value.step == 1:
        return f"{value[0]}..{value[-1]}"
    return str(value)


def listed_requests(requests: Iterable[Any]) -> str:
    """Requests of one field each, such as pages, on one line."""
    return " ".join(brief(*request.to_json().values()) for request in requests) or "none"


def folded_requests(requests: Iterable[Any]) -> str:
    """Requests on one line of bounded length, with loops and ascending scans folded.

    A request with a time or with several fields is put in brackets. "+2" is the time until the next
    one, and a deadline counts from the request's arrival.

    >>> from arena.problems.k_server import Request
    >>> folded_requests(Request(page) for page in [*range(64), *[3, 1, 2] * 512])
    '0..63, then (3 1 2) x 512'
    """
    return program_text(fold(without_times(list(requests))))


def program_text(program: Program, room: int = _MAX_FOLDED) -> str:
    """A program in about `room` characters. What does not fit is counted."""
    text = ""
    # Each stretch of requests and each loop gets a share, so that a long prefix hides no loop.
    parts = list(_parts(program))
    share = max(room // 4, room // max(1, len(parts)))
    for index, part in enumerate(parts):
        if len(text) > room:
            return f"{text}, then {sum(map(length, parts[index:])):,} more"
        if text:
            text += ", then "
        if isinstance(part[0], Repeat):
            text += f"({program_text(part[0].body, share)}) x {part[0].times}"
        else:
            text += _stretch_text(part, share)
    return text or "none"


def _parts(program: Program) -> Iterator[Program]:
    """Split a program into single loops, and the stretches of requests between them."""
    for are_loops, items in groupby(program, lambda item: isinstance(item, Repeat)):
        if are_loops:
            yield from ((loop,) for loop in items)
        else:
            yield tuple(items)


def _stretch_text(requests: Sequence[Any], room: int) -> str:
    words, shown = [], 0
    for item in scans(map(_word, requests)):
        if room < 0:
            words.append(f"... {len(requests) - shown:,} more")
            break
        words.append(brief(item))
        shown += len(item) if isinstance(item, range) else 1
        room -= len(words[-1]) + 1
    return " ".join(words)


def _word(request: Any) -> Any:
    """A request as an integer if it is one, and otherwise as text."""
    if isinstance(request, Beat):
        fields = {key: value for key, value in request.request.to_json().items() if key != "t"}
        return f"[{brief(fields)}] +{request.pause}" if request.pause else f"[{brief(fields)}]"
    fields = request.to_json()
    if isinstance(fields, dict) and len(fields) == 1:
        (value,) = fields.values()
        return value if type(value) is int else brief(value)
    return f"[{brief(fields)}]"


def scans(values: Iterable[Any]) -> Iterator[Any]:
    """Yield the values, with a `range` in place of each long stretch of consecutive integers.

    >>> list(scans([7, 0, 1, 2, 3, 4, 5, "a"]))
    [7, range(0, 6), 'a']
    """
    # Along a scan, a value less its index is constant.
    pairs = enumerate(values)
    for offset, group in groupby(pairs, lambda p: p[1] - p[0] if type(p[1]) is int else None):
        stretch = (value for _, value in group)
        if offset is None:
            yield from stretch
        elif len(scan := list(stretch)) >= MIN_SCAN:
            yield range(scan[0], scan[-1] + 1)
        else:
            yield from scan


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 request" or "2 requests"."""
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"
