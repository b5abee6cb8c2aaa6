"""Many requests, as a mixed-integer program. The referee prices its answer exactly."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Set

from arena.base.numbers import ONE, ZERO, Number, exact, scaled
from arena.model.timed import TimedRequest
from arena.toolkit.grouping.model import Choice, GroupingInstance, Options
from arena.toolkit.linear_program import Program

# The relative error that is allowed for in the solver's lower bound.
_TOLERANCE = Number(1, 10**9)


def _options(
    task: GroupingInstance, request: TimedRequest, times: list[Number]
) -> Iterator[Choice]:
    """The ways to serve a request that cost it no more than being served alone."""
    most, own = task.alone(request.at)[0], bisect_left(times, request.t)
    ways = sorted(task.ways(request.at).items(), key=lambda way: way[1])
    for side in (range(own, len(times)), range(own - 1, -1, -1)):
        for time in map(times.__getitem__, side):
            wait = task.waiting(request, time)
            if wait is None or wait > most:
                break
            for item, way in ways:
                if wait + way > most:
                    break
                yield Choice(item, time)


def _kinds(task: GroupingInstance) -> list[TimedRequest]:
    """The requests, made equal where the time of arrival does not matter."""
    first = task.requests[0].t
    return [request._replace(t=first) if task.late == 0 else request for request in task.requests]


def all_options(task: GroupingInstance, limit: int) -> Options | None:
    """All that an optimal solution may need, or None if it is more than the limit."""
    kinds, times, options = _kinds(task), task.times(), {}
    for kind in dict.fromkeys(kinds):
        options[kind] = list(_options(task, kind, times))
        if (limit := limit - len(options[kind])) < 0:
            return None
    return [options[kind] for kind in kinds]


def by_program(
    task: GroupingInstance, options: Options, seconds: float, paid: Set[Choice] = frozenset()
) -> tuple[list[Choice] | None, Number]:
    """The best solution among the options that is found in time, and a lower bound on them all."""
    kinds = list(zip(_kinds(task), map(tuple, options), strict=True))
    copies = Counter(kinds)
    priced = {kind: [(c, task.serving(kind[0], c)) for c in kind[1]] for kind in copies}
    costs = {cost for listed in priced.values() for _, cost in listed}
    most_expensive = max(task.alone(request.at)[0] for request in task.requests)
    grid = ONE / scaled([ONE, *costs, *(item.price for item in task.items.values())])[0]
    # Whole costs help the solver, and let its bound be rounded up to the optimum.
    unit = max(grid, most_expensive / 10**9)

    program = Program(time_limit=float(seconds), mip_rel_gap=0.0, mip_abs_gap=0.0)
    bought: dict[Choice, int] = {}

    def purchase(choice: Choice) -> int:
        below = None
        for item in task.chain(choice.item):
            known = (key := Choice(item, choice.time)) in bought
            if not known:
                price = ZERO if key in paid else task.items[item].price
                bought[key] = program.variable(price / unit, 0, 1, whole=True)
            if below is not None:
                program.row([(below, 1), (bought[key], -1)], high=0)
            if known:
                break
            below = bought[key]
        return bought[choice]

    for kind, listed in priced.items():
        shares = [program.variable(copies[kind] * cost / unit, 0, 1) for _, cost in listed]
        program.row([(share, 1) for share in shares], 1, 1)
        for share, (choice, _) in zip(shares, listed, strict=True):
            program.row([(share, 1), (purchase(choice), -1)], high=0)

    values, bound = program.solve(), program.highs.getInfo().mip_dual_bound
    lower_bound = ZERO
    if math.isfinite(bound):
        sure = exact(bound) * unit * (1 - _TOLERANCE) - unit / 10**6
        lower_bound = max(lower_bound, math.ceil(sure / grid) * grid)
    if values is None:
        return None, lower_bound
    best = {
        kind: min(listed, key=lambda o: (values[bought[o[0]]] < 0.5, o[1]))[0]
        for kind, listed in priced.items()
    }
    return [best[kind] for kind in kinds], lower_bound
