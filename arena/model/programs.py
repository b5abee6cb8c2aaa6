"""Programs: short descriptions of long request sequences, by nested repetition.

A program is a tuple of items, each a request or a `Repeat`. "0 3, then (1 2) x 512" is
`(0, 3, Repeat((1, 2), 512))`, with requests in place of the numbers.
"""

from dataclasses import dataclass
from typing import Any

Program = tuple[Any, ...]


@dataclass(frozen=True)
class Repeat:
    """The program `body`, run `times` times in a row."""

    body: Program
    times: int


def expand(program: Program) -> list[Any]:
    """The requests that a program makes.

    >>> expand((0, Repeat((1, Repeat((2,), 2)), 2)))
    [0, 1, 2, 2, 1, 2, 2]
    """
    requests = []
    for item in program:
        if isinstance(item, Repeat):
            requests += expand(item.body) * item.times
        else:
            requests.append(item)
    return requests


def length(program: Program) -> int:
    """The number of requests that a program makes, without making them."""
    total = 0
    for item in program:
        total += length(item.body) * item.times if isinstance(item, Repeat) else 1
    return total
