"""Folding: finding a short program whose expansion is a given sequence of requests.

A run is a stretch that repeats with some period. The longest runs become loops first, and their
bodies and the stretches between them are then folded in turn. The requests are written as a string,
one character each, so that `str.find` and comparisons of slices do most of the work.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from arena.model.programs import Program, Repeat, length

# A loop must spare the reader this many requests. "1 2 1 2" is clearer than "(1 2) x 2".
_MIN_SAVED = 6
# An ascending stretch of this length is a scan. A loop over a scan starts where the scan does.
MIN_SCAN = 6
# A run is found by searching for a probe, a piece of it, at most this many probe widths ahead.
_REACH = 8
# A long stretch without long runs is left as it is, when it would need more probes than this.
_MAX_PROBES = 8192


class _Run(NamedTuple):
    """The stretch from `start` up to `end` repeats with this period. It may end in mid-round."""

    start: int
    end: int
    period: int

    @property
    def rounds(self) -> int:
        return (self.end - self.start) // self.period

    @property
    def saved(self) -> int:
        return (self.rounds - 1) * self.period


def fold(requests: Sequence[Any]) -> Program:
    """A short program that makes exactly these requests, in near-linear time.

    The requests may be any hashable values. The program need not be the shortest one.

    >>> fold([0, 2] + [3, 1, 2] * 512)
    (0, 2, Repeat(body=(3, 1, 2), times=512))
    >>> fold([1, 2, 1, 2])
    (1, 2, 1, 2)
    """
    distinct = list(dict.fromkeys(requests))
    if len(distinct) > sys.maxunicode:
        return tuple(requests)
    letter = {request: chr(index) for index, request in enumerate(distinct)}
    return _Folder(distinct).fold("".join(map(letter.__getitem__, requests)))


def size(program: Program) -> int:
    """The number of requests and loops that it takes to write a program down.

    >>> size((0, Repeat((1, 2), 512)))
    4
    """
    return sum(1 + size(item.body) if isinstance(item, Repeat) else 1 for item in program)


class _Folder:
    """Folds strings in which the character number i stands for `requests[i]`."""

    def __init__(self, requests: list[Any]) -> None:
        self._requests = requests
        self._folded: dict[str, Program] = {}

    def fold(self, text: str) -> Program:
        if text not in self._folded:
            self._folded[text] = self._fold_afresh(text)
        return self._folded[text]

    def _fold_afresh(self, text: str) -> Program:
        runs = _longest_runs(text)
        if not runs:
            return tuple(self._requests[ord(letter)] for letter in text)
        program: list[Any] = []
        done = 0
        for run in runs:
            # Neighbouring runs may overlap a little.
            run = run._replace(start=max(run.start, done))
            if run.saved >= _MIN_SAVED:
                start = self._best_start(text, run)
                program += self.fold(text[done:start])
                program.append(Repeat(self.fold(text[start : start + run.period]), run.rounds))
                done = start + run.rounds * run.period
        return (*program, *self.fold(text[done:]))

    def _best_start(self, text: str, run: _Run) -> int:
        """Choose where the loop starts, which matters if the run has a partial round."""
        latest = run.end - run.rounds * run.period
        if latest == run.start:
            return latest
        offset = self._scan_offset(text[run.start : run.start + run.period])
        if offset is not None and run.start + offset <= latest:
            return run.start + offset
        starts = [run.start, latest]
        if run.end == len(text) and run.start > 0:
            starts.reverse()  # A prefix and a loop read better than a prefix, a loop and a tail.
        # The run may begin in the middle of an inner loop. Starting after that keeps it whole.
        first = self.fold(text[run.start : run.start + run.period])[0]
        if isinstance(first, Repeat):
            starts.append(min(latest, run.start + length((first,))))
        return min(starts, key=lambda start: size(self.fold(text[start : start + run.period])))

    def _scan_offset(self, body: str) -> int | None:
        """Where a rotated ascending scan begins, such as 1 for "3 0 1 2". Otherwise None."""
        requests = [self._requests[ord(letter)] for letter in body]
        if len(requests) < MIN_SCAN:
            return None
        try:
            drops = [at for at, request in enumerate(requests) if requests[at - 1] >= request]
        except TypeError:  # These requests have no order.
            return None
        return drops[0] if len(drops) == 1 else None


def _longest_runs(text: str) -> list[_Run]:
    """The runs that the widest successful probes find, from left to right."""
    width = max(2, len(text) // 4)
    while width >= 2 and len(text) // width <= _MAX_PROBES:
        if runs := list(_probed_runs(text, width)):
            return _without_rivals(runs, len(text))
        width = 2 if width == 3 else width // 2
    return []


def _probed_runs(text: str, width: int) -> Iterator[_Run]:
    """Cut the text into probes of this width, and yield the runs in which a probe recurs."""
    known_until = 0
    for at in range(0, len(text) - width, width):
        if at + width <= known_until:
            continue
        again = text.find(text[at : at + width], at + 1, at + (_REACH + 1) * width)
        if again >= 0:
            run = _run_through(text, at, again)
            known_until = run.end - run.period
            if run.saved >= _MIN_SAVED:
                yield run


def _run_through(text: str, at: int, again: int) -> _Run:
    """Extend a match between two positions as far as it goes, to the left and to the right."""
    left = _largest(lambda n: text[at - n : at] == text[again - n : again], at)
    right = _largest(lambda n: text[at : at + n] == text[again : again + n], len(text) - again)
    return _Run(at - left, again + right, again - at)


def _largest(holds: Callable[[int], bool], most: int) -> int:
    """The largest number up to `most` for which `holds` is true, by doubling and bisection."""
    found, step = 0, 1
    while found + step <= most and holds(found + step):
        found += step
        step *= 2
    while step := step // 2:
        if found + step <= most and holds(found + step):
            found += step
    return found


def _without_rivals(runs: list[_Run], total: int) -> list[_Run]:
    """Sort the runs by position, and drop those that overlap much with one that saves more."""
    taken, kept = bytearray(total), []
    for run in sorted(runs, key=lambda run: -run.saved):
        if taken.count(1, run.start, run.end) <= (run.end - run.start) // 4:
            taken[run.start : run.end] = b"\1" * (run.end - run.start)
            kept.append(run)
    return sorted(kept)
