"""Shrinking a long input as a program: fewer rounds, shorter loops and a shorter prefix.

Each step changes all the rounds of a loop alike. So it removes many requests with one run of the
algorithm, and what is left still folds.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from arena.model.folding import fold
from arena.model.instance import Instance
from arena.model.programs import Program, Repeat, expand, length
from arena.model.timed_programs import Beat, have_times, with_times, without_times

# A coarse pass deletes no less than one of so many parts of a list, and lowers only so many loops.
_COARSE_PARTS = 8

# The indices that lead to a loop, from the outermost inwards. The empty path is the whole program.
Path = tuple[int, ...]


class ProgramShrinker:
    """One pass of shrinking steps over the program of an instance.

    `accept` tries a candidate, and returns whether it becomes the current instance. Unless `fine`
    is set, the pass takes only large steps, and leaves each count within twice its least value.
    """

    def __init__(self, instance: Instance, accept: Callable[[Instance], bool], fine: bool) -> None:
        self._start, self._accept, self._fine = instance, accept, fine
        self._program = fold(without_times(instance.requests))

    def shorten(self) -> None:
        """Lower all the repeat counts together, and cut off the tail."""
        counts = [loop.times for _, loop in _loops(self._program)]
        if len(counts) > 1:
            self._lower(partial(_capped, self._program), max(counts))
        outer = [item.times for item in self._program if isinstance(item, Repeat)]
        if len(outer) > 1:
            self._lower(partial(_scaled, self._program, max(outer)), max(outer))
        if not self._fine:
            self._cut_tail()

    def thin_out(self) -> None:
        """Lower each repeat count alone, and delete items and points."""
        longest_first = sorted(_loops(self._program), key=lambda found: -length((found[1],)))
        for path, loop in longest_first if self._fine else longest_first[:_COARSE_PARTS]:
            self._lower(partial(_with_count, self._program, path), loop.times)
        self._delete_items(())
        self._drop_points()
        if self._fine:
            self._cut_tail()

    def _instance(self, program: Program) -> Instance | None:
        requests = expand(program)
        if have_times(self._start.requests):
            requests = with_times(requests, self._start.requests[0].t)
        return self._start.with_requests(requests)

    def _attempt(self, *programs: Program) -> bool:
        """Try the first of the programs that makes a complete input."""
        for program in programs:
            if instance := self._instance(program):
                if not self._accept(instance):
                    return False
                self._program = program
                return True
        return False

    def _lower(self, program_for: Callable[[int], Program], high: int) -> None:
        """Find a low value for a count that is now `high`, by bisection."""

        def works(count: int) -> bool:
            # A problem may need an even number of requests, so the next count can stand in.
            return self._attempt(program_for(count), program_for(count + 1))

        # Most counts cannot be lowered at all, and one or two runs show that.
        low = 0
        if high > 1 and works(high // 2):
            high //= 2
        elif high > 2 and self._fine and works(high - 1):
            low, high = high // 2, high - 1
        else:
            return
        while high > max(2 * low, 1):
            # The geometric mean favours short runs, which are cheap.
            middle = max(low + 1, math.isqrt(low * high) if low else math.isqrt(high))
            low, high = (low, middle) if works(middle) else (middle, high)
        while self._fine and high > low + 1:
            middle = (low + high) // 2
            low, high = (low, middle) if works(middle) else (middle, high)

    def _cut_tail(self) -> None:
        self._lower(partial(_first, self._program), length(self._program))

    def _delete_items(self, path: Path) -> None:
        """Delete blocks of items from the body at `path`, and then from the loops that are left."""
        for block in self._block_sizes(len(_body(self._program, path))):
            start = 0
            while start < len(body := _body(self._program, path)):
                rest = body[:start] + body[start + block :]
                if not (rest and self._attempt(_with_body(self._program, path, rest))):
                    start += block
        body = _body(self._program, path)
        if self._fine or len(body) <= _COARSE_PARTS or _is_mostly_loops(body):
            for index, item in enumerate(body):
                if isinstance(item, Repeat):
                    self._delete_items((*path, index))

    def _drop_points(self) -> None:
        """Delete all the requests to some points."""
        points = list(dict.fromkeys(map(_point, expand(_capped(self._program, 1)))))
        for block in self._block_sizes(len(points)):
            for start in range(0, len(points), block):
                if rest := _without(self._program, set(points[start : start + block])):
                    self._attempt(rest)

    def _block_sizes(self, count: int) -> Iterator[int]:
        """Yield a half of the count, a quarter, and so on."""
        smallest = 1 if self._fine else max(1, count // _COARSE_PARTS)
        while count > smallest:
            count = (count + 1) // 2
            yield count


def _is_mostly_loops(program: Program) -> bool:
    return length(program) > 2 * len(program)


def _loops(program: Program, path: Path = ()) -> Iterator[tuple[Path, Repeat]]:
    """Yield every loop, at any depth, with its path."""
    for index, item in enumerate(program):
        if isinstance(item, Repeat):
            yield (*path, index), item
            yield from _loops(item.body, (*path, index))


def _body(program: Program, path: Path) -> Program:
    for index in path:
        program = program[index].body
    return program


def _with_body(program: Program, path: Path, body: Program) -> Program:
    if not path:
        return body
    index, loop = path[0], program[path[0]]
    changed = Repeat(_with_body(loop.body, path[1:], body), loop.times)
    return (*program[:index], changed, *program[index + 1 :])


def _with_count(program: Program, path: Path, times: int) -> Program:
    around = list(_body(program, path[:-1]))
    around[path[-1]] = Repeat(around[path[-1]].body, times)
    return _with_body(program, path[:-1], tuple(around))


def _capped(program: Program, most: int) -> Program:
    """The program with at most so many rounds in every loop."""
    return tuple(
        Repeat(_capped(item.body, most), min(item.times, most))
        if isinstance(item, Repeat)
        else item
        for item in program
    )


def _scaled(program: Program, old: int, new: int) -> Program:
    """The program with the counts of its outermost loops multiplied by `new / old`."""
    return tuple(
        Repeat(item.body, math.ceil(item.times * new / old)) if isinstance(item, Repeat) else item
        for item in program
    )


def _first(program: Program, count: int) -> Program:
    """The program that makes only the first `count` requests."""
    kept: list[Any] = []
    for item in program:
        if count <= 0:
            break
        if isinstance(item, Repeat) and length((item,)) > count:
            rounds, rest = divmod(count, length(item.body))
            if rounds:
                kept.append(Repeat(item.body, rounds))
            return (*kept, *_first(item.body, rest))
        kept.append(item)
        count -= length((item,))
    return tuple(kept)


def _point(item: Any) -> Any:
    """The point of a request or a beat. A request that has no point stands for itself."""
    request = item.request if isinstance(item, Beat) else item
    return getattr(request, "at", request)


def _without(program: Program, points: set[Any]) -> Program:
    kept: list[Any] = []
    for item in program:
        if isinstance(item, Repeat):
            if body := _without(item.body, points):
                kept.append(Repeat(body, item.times))
        elif _point(item) not in points:
            kept.append(item)
    return tuple(kept)
