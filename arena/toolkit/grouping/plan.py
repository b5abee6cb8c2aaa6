"""Solving a task: cut it where no group can span a pause, and solve each stretch."""

import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import accumulate

from arena.base.numbers import ZERO, Number
from arena.toolkit.grouping import subsets
from arena.toolkit.grouping.integer_program import all_options, by_program
from arena.toolkit.grouping.model import Choice, GroupingInstance
from arena.toolkit.grouping.rounding import improve

SECONDS = 30
# With up to so many ways to serve its requests, an input goes straight to the integer program.
FEW_ASSIGNMENTS = 20_000
# With more than so many left after the relaxation, the program is not tried.
MAX_ASSIGNMENTS = 100_000


def choose(task: GroupingInstance, seconds: float) -> tuple[list[Choice], Number | None]:
    """A choice for each request, and a lower bound unless the choices are surely optimal."""
    task, stop = replace(task, ways=cache(task.ways)), time.monotonic() + seconds
    parts = [replace(task, requests=task.requests[a:b]) for a, b in _stretches(task)]
    hard = [len(part.requests) for part in parts if len(part.requests) > subsets.MAX_REQUESTS]
    found: dict[int, list[Choice]] = {}
    lower, left = ZERO, sum(hard)
    # The short ones go first, and leave to the long ones the time that they do not need.
    for place, part in sorted(enumerate(parts), key=lambda pair: len(pair[1].requests)):
        if (size := len(part.requests)) <= subsets.MAX_REQUESTS:
            found[place] = subsets.by_subsets(part)
            lower += part.cost(found[place]) if hard else ZERO
        else:
            share = max(0.05, (stop - time.monotonic()) * size / left)
            found[place], lower_bound = _bracket(part, share, FEW_ASSIGNMENTS // len(hard))
            lower, left = lower + lower_bound, left - size
    return [choice for place in sorted(found) for choice in found[place]], lower if hard else None


def _bracket(task: GroupingInstance, seconds: float, few: int) -> tuple[list[Choice], Number]:
    """The best solution that is found in time, and a lower bound."""
    stop, best = time.monotonic() + seconds, task.each_alone()
    lower = max(task.alone(request.at)[0] for request in task.requests)
    if (options := all_options(task, few)) is None:
        from arena.toolkit.grouping.relaxation import Relaxation

        relaxation = Relaxation(task)
        stop += relaxation.ascend(0.6 * seconds)
        best = min(best, improve(task, *relaxation.suggestions(), stop), key=task.cost)
        lower = max(lower, relaxation.lower)
        if time.monotonic() < stop:
            options = relaxation.options_below(task.cost(best), MAX_ASSIGNMENTS)
    if options is not None:
        found, lower_bound = by_program(task, options, max(0.05, stop - time.monotonic()))
        best, lower = min(found or best, best, key=task.cost), max(lower, lower_bound)
    return best, lower


def _stretches(task: GroupingInstance) -> Iterator[tuple[int, int]]:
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


def by_purchase(choices: list[Choice]) -> dict[Choice, list[int]]:
    """The requests that each purchase serves, in order of time."""
    groups = defaultdict(list)
    for request, choice in sorted(enumerate(choices), key=lambda pair: pair[1].time):
        groups[choice].append(request)
    return groups
