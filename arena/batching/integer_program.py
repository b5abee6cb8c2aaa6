"""Many requests, as a mixed-integer program. The referee prices its answer exactly."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator

from arena.batching.task import Choice, Task
from arena.linear_program import Program
from arena.numbers import ONE, Number, exact, scaled
from arena.timed import TimedRequest

MAX_ASSIGNMENTS = 400_000
# The relative error that is allowed for in the solver's lower bound.
_TOLERANCE = Number(1, 10**9)


def _options(
    task: Task, request: TimedRequest, times: list[Number]
) -> Iterator[tuple[Choice, Number]]:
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
                yield Choice(item, time), wait + way


def by_program(task: Task, seconds: float) -> tuple[list[Choice], Number]:
    """The best solution that is found in time, and a lower bound."""
    requests = task.requests
    # Where coming late is free, everything is bought at the start.
    times = [requests[0].t] if task.late == 0 else sorted({request.t for request in requests})
    kinds = [request._replace(t=times[0]) if task.late == 0 else request for request in requests]
    copies: dict[TimedRequest, int] = defaultdict(int)
    for kind in kinds:
        copies[kind] += 1
    alone = [Choice(task.alone(request.at)[1], request.t) for request in requests]
    floor = max(task.alone(at)[0] for at in {request.at for request in requests})

    options, total = {}, 0
    for kind in copies:
        options[kind] = list(_options(task, kind, times))
        if (total := total + len(options[kind])) > MAX_ASSIGNMENTS:
            return alone, floor
    costs = {cost for listed in options.values() for _, cost in listed}
    grid = ONE / scaled([ONE, *costs, *(item.price for item in task.items.values())])[0]
    # Whole costs help the solver, and let its bound be rounded up to the optimum.
    unit = max(grid, floor / 10**9)

    program = Program(time_limit=float(seconds), mip_rel_gap=0.0, mip_abs_gap=0.0)
    bought: dict[Choice, int] = {}

    def purchase(choice: Choice) -> int:
        below = None
        for item in task.chain(choice.item):
            known = (key := Choice(item, choice.time)) in bought
            if not known:
                bought[key] = program.variable(task.items[item].price / unit, 0, 1, whole=True)
            if below is not None:
                program.row([(below, 1), (bought[key], -1)], high=0)
            if known:
                break
            below = bought[key]
        return bought[choice]

    for kind, listed in options.items():
        shares = [program.variable(copies[kind] * cost / unit, 0, 1) for _, cost in listed]
        program.row([(share, 1) for share in shares], 1, 1)
        for share, (choice, _) in zip(shares, listed, strict=True):
            program.row([(share, 1), (purchase(choice), -1)], high=0)

    values, bound = program.solve(), program.highs.getInfo().mip_dual_bound
    if math.isfinite(bound):
        sure = exact(bound) * unit * (1 - _TOLERANCE) - unit / 10**6
        floor = max(floor, math.ceil(sure / grid) * grid)
    if values is None:
        return alone, floor
    best = {
        kind: min(listed, key=lambda o: (values[bought[o[0]]] < 0.5, o[1]))[0]
        for kind, listed in options.items()
    }
    return [best[kind] for kind in kinds], floor
