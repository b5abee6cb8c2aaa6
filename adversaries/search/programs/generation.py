"""Making programs: at random, by mutation, and by pumping their repeat counts."""

import math
from dataclasses import dataclass, replace
from typing import Any

from adversaries.search.programs.alphabet import Alphabet
from arena.model.programs import Program, Repeat, expand, length
from arena.toolkit.generators import SearchRandom

# The number of textbook programs.
CLASSICS = 4


@dataclass(frozen=True)
class Chase:
    """An item of a program: `times` requests, each the one of `pool` that is least likely served.

    With an empty pool, it chooses among whatever the adversary's moves allow at each step.
    It may only stand at the top level. What it requests is known once it has been played.
    """

    pool: tuple[Any, ...]
    times: int


def planned_length(program: Program) -> int:
    """The number of requests in a program that may contain chases."""
    return sum(item.times if isinstance(item, Chase) else length((item,)) for item in program)


def pumped(program: Program, factor: float) -> Program:
    """Multiply the counts of the outermost loops and chases."""
    return tuple(
        replace(item, times=max(1, int(item.times * factor)))
        if isinstance(item, Repeat | Chase)
        else item
        for item in program
    )


def deepened(program: Program, factor: int) -> Program:
    """Multiply the counts of the loops that lie directly inside the outermost ones."""
    return tuple(
        replace(item, body=pumped(item.body, factor)) if isinstance(item, Repeat) else item
        for item in program
    )


def fitted(program: Program, target: int) -> Program:
    """Pump a program up or down to about `target` requests."""
    return pumped(program, target / max(1, planned_length(program)))


def split(program: Program, count: int) -> tuple[Program, Program]:
    """Split a program into one that makes the first `count` requests, and one for the rest."""
    for index, item in enumerate(program):
        size = planned_length((item,))
        if size > count:
            before: Repeat | Chase
            after: Repeat | Chase
            if isinstance(item, Chase):
                before, after = Chase(item.pool, count), Chase(item.pool, size - count)
            else:
                requests = tuple(expand((item,)))
                before, after = Repeat(requests[:count], 1), Repeat(requests[count:], 1)
            return (*program[:index], before), (after, *program[index + 1 :])
        count -= size
    return program, ()


class Generator:
    """Draws and mutates programs over one alphabet."""

    def __init__(self, alphabet: Alphabet, rng: SearchRandom) -> None:
        self.alphabet = alphabet
        self.rng = rng
        search = alphabet.empty.problem.search
        self.can_chase = bool(search and search.is_served)

    def pool(self) -> list[Any]:
        """Choose the requests that one program is built from: all of them, or a subset."""
        rng, requests = self.rng, self.alphabet.requests
        near_a_count = rng.choice(self.alphabet.counts or (2,)) + rng.choice((0, 1, 1, 1, 2))
        size = rng.choice((len(requests), near_a_count, near_a_count))
        size = min(size, len(requests))
        if rng.random() < 0.5:
            return rng.sample(requests, size)
        return list(requests[:size])

    def block(self, pool: list[Any]) -> Program:
        """A few requests, a scan along the pool, a scan with each request twice, or noise."""
        rng = self.rng
        kind = rng.random()
        if kind < 0.4:
            return tuple(rng.choices(pool, k=rng.integer(1, 3)))
        if kind < 0.5:
            return tuple(rng.choices(pool, k=rng.integer(2, 2 * len(pool))))
        size = rng.choice((len(pool), len(pool) - 1, len(pool) - 2, rng.integer(1, len(pool))))
        first = rng.choice((0, rng.integer(0, len(pool) - 1)))
        scan = (pool[first:] + pool[:first])[: max(1, size)]
        if rng.random() < 0.2:
            scan.reverse()
        if kind < 0.62:
            return tuple(request for request in scan for _ in range(2))
        return tuple(scan)

    def loop(self, pool: list[Any]) -> Program:
        """The body of a loop: some blocks, of which some are repeated, or a series of phases."""
        rng = self.rng
        if rng.random() < 0.25 and len(pool) > 1:
            return self._phases(pool)
        body: list[Any] = []
        for _ in range(rng.choice((1, 1, 2, 2, 3))):
            block = self.block(pool)
            if rng.random() < 0.25:
                body.append(Repeat(block, rng.choice((2, 2, 3, 4, 8))))
            else:
                body += block
        return tuple(body)

    def _phases(self, pool: list[Any]) -> Program:
        """Each phase scans a working set several times. Then one member of the set is replaced."""
        rng = self.rng
        working = list(pool)
        outside = [working.pop()]
        if len(working) > 1 and rng.random() < 0.25:
            outside.append(working.pop())
        times = rng.choice((1, 2, 4, 8))
        place = rng.integer(0, len(working) - 1)
        stride = rng.choice((0, 0, 1))
        phases = []
        for _ in range(rng.choice((2, 2, 3, 4))):
            phases.append(Repeat(tuple(working), times))
            outside.append(working[place])
            working[place] = outside.pop(0)
            place = (place + stride) % len(working)
        return tuple(phases)

    def classic(self, number: int, target: int, pool: tuple[Any, ...] = ()) -> Program:
        """A textbook lower bound: a chase, a cycle, phases, or a shift in popularity.

        By default the pool has one request more than fits.
        """
        pool = pool or self.alphabet.requests[: min(self.alphabet.counts, default=1) + 1]
        if number == 0 and self.can_chase:
            return (Chase(pool, target),)
        if number == 3 and len(pool) > 2:
            # Some requests are popular for a long time, and then only two others come.
            old, new = pool[:-2], pool[-2:]
            rounds = max(2, target // len(pool))
            return (Repeat(old, rounds), Repeat(new, rounds))
        body: Program = pool
        if number == 2 and len(pool) > 1:
            # Each phase lasts until even an algorithm that moves at random has likely settled.
            scans = min(len(pool) + 2, 12)
            body = (Repeat(pool[1:], scans), Repeat((pool[0], *pool[2:]), scans))
        return (Repeat(body, max(2, math.ceil(target / length(body)))),)

    def program(self, target: int) -> Program:
        """A few stages, of about `target` requests in all. The last is a loop or a chase."""
        rng, pool = self.rng, self.pool()
        stages = rng.choice((1, 1, 2, 2, 2, 3))
        items: list[Any] = []
        if rng.random() < 0.3:
            items += self.block(pool)
        for stage in range(stages):
            share = max(1, target // stages)
            if self.can_chase and stage == stages - 1 and rng.random() < 0.25:
                items.append(Chase(tuple(rng.choice((pool, self.pool()))), share))
            else:
                body = self.loop(pool)
                items.append(Repeat(body, max(2, share // length(body))))
        return tuple(items)

    def long_stages(self, target: int) -> Program:
        """A few loops of uneven lengths, for an algorithm that goes wrong only after a while."""
        rng, pool = self.rng, self.pool()
        stages = []
        for _ in range(rng.integer(2, 4)):
            body = tuple(rng.sample(pool, max(1, len(pool) - rng.choice((1, 1, 2)))))
            stages.append(Repeat(body, rng.integer(1, max(1, target // (2 * len(body))))))
        return tuple(stages)

    def mutated(self, program: Program) -> Program:
        """Make one small change, at the top level or inside one of the loops."""
        rng, items = self.rng, list(program)
        loops = [index for index, item in enumerate(items) if isinstance(item, Repeat | Chase)]
        if loops and rng.random() < 0.1:
            return pumped(program, rng.choice((0.5, 2, 2)))
        if loops and rng.random() < 0.7:
            index = rng.choice(loops)
            items[index] = self._mutated_loop(items[index])
            return tuple(items)

        place = rng.integer(0, len(items))
        end = rng.choice((place + 1, place + 1, rng.integer(place, len(items))))
        request = rng.choice(self.alphabet.requests)
        can_nest = not any(isinstance(item, Chase) for item in items[place:end])
        match rng.integer(0, 6):
            case 0:
                items.insert(place, request)
            case 1:
                items[place : place + 1] = [request]
            case 2:
                del items[place:end]
            case 3:
                items[place:place] = self.block(self.pool())
            case 4 if items[place:end] and can_nest:
                items[place:end] = [Repeat(tuple(items[place:end]), rng.choice((2, 4)))]
            case 5:
                items[place : place + 2] = items[place : place + 2][::-1]
            case _:
                moved = items[place:end]
                del items[place:end]
                target = rng.integer(0, len(items))
                items[target:target] = moved
        return tuple(items) or program

    def _mutated_loop(self, item: Repeat | Chase) -> Repeat | Chase:
        if self.rng.random() < 0.25:
            times = self.rng.choice((item.times * 2, item.times // 2, item.times + 1))
            return replace(item, times=max(1, times))
        if isinstance(item, Chase):
            return replace(item, pool=tuple(self.pool()))
        return replace(item, body=self.mutated(item.body))
