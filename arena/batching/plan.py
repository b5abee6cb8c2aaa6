"""Solving a task: cut it where no group can span a pause, and solve each stretch."""

import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import accumulate

from arena.batching import subsets
from arena.batching.integer_program import by_program
from arena.batching.task import Choice, Task
from arena.numbers import ZERO, Number

SECONDS = 30


def choose(task: Task, seconds: float) -> tuple[list[Choice], Number | None]:
    """A choice for each request, and a lower bound unless the choices are surely optimal."""
    task, stop = replace(task, ways=cache(task.ways)), time.monotonic() + seconds
    parts = [replace(task, requests=task.requests[a:b]) for a, b in _stretches(task)]
    hard = sum(len(part.requests) > subsets.MAX_REQUESTS for part in parts)
    choices, lower, sure = [], ZERO, not hard
    for part in parts:
        if len(part.requests) <= subsets.MAX_REQUESTS:
            found = subsets.by_subsets(part)
            lower += ZERO if sure else _cost(part, found)
        else:
            found, floor = by_program(part, max(0.05, (stop - time.monotonic()) / hard))
            lower, hard = lower + floor, hard - 1
        choices += found
    return choices, None if sure else lower


def _stretches(task: Task) -> Iterator[tuple[int, int]]:
    requests = task.requests
    if len(requests) <= 10 or task.late == 0:
        yield from [(0, len(requests))] * bool(requests)
        return
    # A request uses no purchase so far away in time that it would rather be served alone.
    most = [task.alone(request.at)[0] for request in requests]
    pairs = list(zip(requests, most, strict=True))
    until = accumulate(
        (r.t + r.delay.wait_for(m) if r.deadline is None else r.deadline for r, m in pairs), max
    )
    back = [r.t - m / task.late if task.late else r.t for r, m in pairs]
    since = list(accumulate(reversed(back), min))[::-1]
    start = 0
    for end, latest in enumerate(until, 1):
        if end == len(requests) or (latest < requests[end].t and since[end] > requests[end - 1].t):
            yield start, end
            start = end


def _cost(task: Task, choices: list[Choice]) -> Number:
    bought = {(item, choice.time) for choice in choices for item in task.chain(choice.item)}
    total = sum((task.items[item].price for item, _ in bought), ZERO)
    for request, (item, when) in zip(task.requests, choices, strict=True):
        total += task.ways(request.at)[item] + (task.waiting(request, when) or ZERO)
    return total


def by_purchase(choices: list[Choice]) -> dict[Choice, list[int]]:
    """The requests that each purchase serves, in order of time."""
    groups = defaultdict(list)
    for request, choice in sorted(enumerate(choices), key=lambda pair: pair[1].time):
        groups[choice].append(request)
    return groups
