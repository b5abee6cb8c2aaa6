"""Which rounds of a long input's loops a table or a picture shows, and which it folds away."""

from collections.abc import Iterator
from typing import NamedTuple

from arena.model.folding import fold, size
from arena.model.instance import Instance
from arena.model.programs import Program, Repeat, length
from arena.model.timed_programs import without_times
from arena.reports.text import program_text

# An input of at most so many requests is shown in full.
MAX_UNFOLDED = 16
# A loop shows two rounds, since the first is often special. One that holds other loops shows only
# one, unless it takes at most so many requests and loops to write down.
_SHORT_BODY = 8
# Folding away fewer requests than this saves nothing.
_MIN_FOLDED = 4


class Fold(NamedTuple):
    """The rounds `first` to `last` of a loop, from 1. They are the `requests[start:end]`."""

    start: int
    end: int
    first: int
    last: int
    body: Program

    @property
    def rounds(self) -> int:
        return self.last - self.first + 1


def program_of(instance: Instance) -> Program | None:
    """The program of an instance that is long and repeats itself. Otherwise None."""
    count = len(instance.requests)
    if count <= MAX_UNFOLDED:
        return None
    program = fold(without_times(instance.requests))
    # Even random requests have some short loops.
    return program if 4 * size(program) <= 3 * count else None


def requests_lines(instance: Instance) -> list[str]:
    """A line with the folded requests, if the instance is long and repeats itself."""
    program = program_of(instance)
    return [f"requests: {program_text(program)}"] if program else []


def folds_of(instance: Instance, stop: int | None = None) -> list[Fold]:
    """The rounds to fold away, in order.

    If a fault stops the run after `stop` requests, only rounds before that of the fault are folded.
    """
    until = len(instance.requests) if stop is None else stop - 1
    return list(_folds(program_of(instance) or (), 0, until))


def _folds(program: Program, start: int, until: int) -> Iterator[Fold]:
    """Yield the folds of a program that begins at the index `start`, up to the index `until`."""
    for item in program:
        if isinstance(item, Repeat):
            period = length(item.body)
            shown = 2 if size(item.body) <= _SHORT_BODY or period == len(item.body) else 1
            last = min(item.times, (until - start) // period)
            for index in range(min(shown, item.times)):
                yield from _folds(item.body, start + index * period, until)
            if (last - shown) * period >= _MIN_FOLDED:
                yield Fold(
                    start + shown * period, start + last * period, shown + 1, last, item.body
                )
            if shown <= last < item.times:
                yield from _folds(item.body, start + last * period, until)
        start += length((item,))
