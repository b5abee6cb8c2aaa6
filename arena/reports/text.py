"""Plain text and tables of text, for terminals and pages alike."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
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


def folded_requests(requests: Iterable[Any]) -> str:
    """Requests on one line of bounded length, with loops and ascending scans folded.

    A request of several fields is put in brackets. If requests have times, "+2" is the time until
    the next one, and a deadline counts from the request's arrival.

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
    for word, count in _with_scans(map(_word, requests)):
        if room < 0:
            words.append(f"... {len(requests) - shown:,} more")
            break
        words.append(word)
        shown += count
        room -= len(word) + 1
    return " ".join(words)


def _word(request: Any) -> Any:
    """A request as an integer if it is one, and otherwise as text."""
    if isinstance(request, Beat):
        fields = {key: value for key, value in request.request.to_json().items() if key != "t"}
        return f"{_fields_word(fields)} +{request.pause}" if request.pause else _fields_word(fields)
    return _fields_word(request.to_json())


def _fields_word(fields: Any) -> Any:
    if isinstance(fields, dict) and len(fields) == 1:
        (value,) = fields.values()
        return value if type(value) is int else brief(value)
    return f"[{brief(fields)}]"


def _with_scans(values: Iterable[Any]) -> Iterator[tuple[str, int]]:
    """Yield words, each with the number of values that it stands for. A scan is one word."""
    for scan in scans(values):
        if isinstance(scan, range):
            yield f"{scan[0]}..{scan[-1]}", len(scan)
        else:
            yield brief(scan), 1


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
