"""Solves a grouping instance: splits it at pauses that no group spans, and solves each segment."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import accumulate

from arena.base.numbers import ZERO, Number
from arena.base.time_limits import solver_clock
from arena.toolkit.grouping import subsets
from arena.toolkit.grouping.integer_program import all_options, by_program
from arena.toolkit.grouping.model import Choice, GroupingInstance
from arena.toolkit.grouping.rounding import improve

SECONDS = 30
# An assignment is a request with one of its choices. With up to this many, an instance goes
# straight to the integer program.
FEW_ASSIGNMENTS = 20_000
# If the relaxation leaves more assignments than this, the integer program is not tried.
MAX_ASSIGNMENTS = 100_000


def solve_grouping(
    instance: GroupingInstance, seconds: float
) -> tuple[list[Choice], Number | None]:
    """Return a choice for each request, and a lower bound on the cost of any solution.

    The bound is None if every segment was solved exactly by the dynamic program. The other segments
    share the `seconds` in proportion to their lengths.
    """
    instance = replace(instance, connections=cache(instance.connections))
    stop = solver_clock() + seconds
    parts = [replace(instance, requests=instance.requests[a:b]) for a, b in _segments(instance)]
    long_sizes = [len(part.requests) for part in parts if len(part.requests) > subsets.MAX_REQUESTS]
    found: dict[int, list[Choice]] = {}
    lower, left = ZERO, sum(long_sizes)
    # Short segments go first, so that the time that they do not use is left for the long ones.
    for index, part in sorted(enumerate(parts), key=lambda pair: len(pair[1].requests)):
        if (size := len(part.requests)) <= subsets.MAX_REQUESTS:
            found[index] = subsets.by_subsets(part)
            if long_sizes:
                lower += part.cost(found[index])
        else:
            share = max(0.05, (stop - solver_clock()) * size / left)
            found[index], lower_bound = _solve_with_bounds(
                part, share, FEW_ASSIGNMENTS // len(long_sizes)
            )
            lower, left = lower + lower_bound, left - size
    choices = [choice for index in sorted(found) for choice in found[index]]
    return choices, (lower if long_sizes else None)


def _solve_with_bounds(
    instance: GroupingInstance, seconds: float, max_direct: int
) -> tuple[list[Choice], Number]:
    """Return the best solution that is found in time, and a lower bound.

    With more than `max_direct` assignments, the Lagrangian relaxation runs first. It gives a bound
    and a solution, and rules out assignments before the integer program is tried.
    """
    stop, best = solver_clock() + seconds, instance.each_alone()
    lower = max(instance.alone(request.at)[0] for request in instance.requests)
    if (options := all_options(instance, max_direct)) is None:
        from arena.toolkit.grouping.relaxation import Relaxation

        relaxation = Relaxation(instance)
        stop += relaxation.ascend(0.6 * seconds)
        best = min(best, improve(instance, *relaxation.suggestions(), stop), key=instance.cost)
        lower = max(lower, relaxation.lower)
        if solver_clock() < stop:
            options = relaxation.options_below(instance.cost(best), MAX_ASSIGNMENTS)
    if options is not None:
        found, lower_bound = by_program(instance, options, max(0.05, stop - solver_clock()))
        best, lower = min(found or best, best, key=instance.cost), max(lower, lower_bound)
    return best, lower


def _segments(instance: GroupingInstance) -> Iterator[tuple[int, int]]:
    """Yield the start and end of consecutive parts that can be solved independently."""
    requests = instance.requests
    if len(requests) <= 10 or instance.late_rate == 0:
        if requests:
            yield 0, len(requests)
        return
    # A request never uses a purchase so far away in time that being served alone is cheaper.
    alone_costs = [instance.alone(request.at)[0] for request in requests]
    pairs = list(zip(requests, alone_costs, strict=True))
    # The latest purchase that each prefix of the requests may use, and the earliest for each
    # suffix.
    ahead = (
        r.t + r.delay.wait_for(cost) if r.deadline is None else r.deadline for r, cost in pairs
    )
    back = [r.t - cost / instance.late_rate if instance.late_rate else r.t for r, cost in pairs]
    until = accumulate(ahead, max)
    since = list(accumulate(reversed(back), min))[::-1]
    start = 0
    for end, latest in enumerate(until, 1):
        if end == len(requests) or (latest < requests[end].t and since[end] > requests[end - 1].t):
            yield start, end
            start = end


def by_purchase(choices: list[Choice]) -> dict[Choice, list[int]]:
    """Map each purchase to the requests that it serves, with the purchases in time order."""
    groups = defaultdict(list)
    for request, choice in sorted(enumerate(choices), key=lambda pair: pair[1].time):
        groups[choice].append(request)
    return groups
