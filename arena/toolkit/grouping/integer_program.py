"""Solves a grouping instance as a mixed-integer program. The referee prices the answer exactly."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Set

from arena.base.numbers import ONE, ZERO, Number, exact, scaled
from arena.base.time_limits import solver_clock
from arena.model.timed import TimedRequest
from arena.toolkit.grouping.model import Choice, GroupingInstance, Options
from arena.toolkit.linear_program import Program

# The relative error that is allowed for in the solver's lower bound.
_TOLERANCE = Number(1, 10**9)


def _options(
    instance: GroupingInstance, request: TimedRequest, times: list[Number]
) -> Iterator[Choice]:
    """Yield the choices for a request that cost it no more than being served alone."""
    alone_cost, own = instance.alone(request.at)[0], bisect_left(times, request.t)
    connections = sorted(
        instance.connections(request.at).items(), key=lambda connection: connection[1]
    )
    for side in (range(own, len(times)), range(own - 1, -1, -1)):
        for time in map(times.__getitem__, side):
            wait = instance.waiting(request, time)
            if wait is None or wait > alone_cost:
                break
            for item, connection in connections:
                if wait + connection > alone_cost:
                    break
                yield Choice(item, time)


def _normalized(instance: GroupingInstance) -> list[TimedRequest]:
    """Return the requests, all moved to the first arrival time if lateness is free.

    Requests at one point then become equal, and share their variables in the program.
    """
    first = instance.requests[0].t
    return [
        request._replace(t=first) if instance.late_rate == 0 else request
        for request in instance.requests
    ]


def all_options(instance: GroupingInstance, limit: int) -> Options | None:
    """Return the choices that an optimal solution may need, or None if more than `limit`."""
    kinds, times, options = _normalized(instance), instance.times(), {}
    for kind in dict.fromkeys(kinds):
        options[kind] = list(_options(instance, kind, times))
        limit -= len(options[kind])
        if limit < 0:
            return None
    return [options[kind] for kind in kinds]


def by_program(
    instance: GroupingInstance, options: Options, seconds: float, paid: Set[Choice] = frozenset()
) -> tuple[list[Choice] | None, Number]:
    """Return the best solution within `options` that is found in time, and a lower bound.

    The solution is None if none was found. The bound holds for all solutions that use only these
    options. The purchases in `paid` are free.
    """
    # Equal requests with equal options form one kind, which is weighted by its number of copies.
    kinds = list(zip(_normalized(instance), map(tuple, options), strict=True))
    copies = Counter(kinds)
    stop = solver_clock() + seconds
    priced = {kind: [(c, instance.serving(kind[0], c)) for c in kind[1]] for kind in copies}
    costs = {cost for listed in priced.values() for _, cost in listed}
    most_expensive = max(instance.alone(request.at)[0] for request in instance.requests)
    # The cost of every solution is a multiple of `grid`.
    grid = ONE / scaled([ONE, *costs, *(item.price for item in instance.items.values())])[0]
    # Integer costs help the solver, and let its bound be rounded up to the optimum.
    unit = max(grid, most_expensive / 10**9)

    program = Program(mip_rel_gap=0.0, mip_abs_gap=0.0)
    bought: dict[Choice, int] = {}

    def purchase(choice: Choice) -> int:
        """Return the variable of a purchase, adding it and its ancestors' if needed."""
        below = None
        for item in instance.with_ancestors(choice.item):
            key = Choice(item, choice.time)
            known = key in bought
            if not known:
                price = ZERO if key in paid else instance.items[item].price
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

    program.stop_at(stop)
    values, bound = program.solve(), program.highs.getInfo().mip_dual_bound
    lower_bound = ZERO
    if math.isfinite(bound):
        safe_bound = exact(bound) * unit * (1 - _TOLERANCE) - unit / 10**6
        lower_bound = max(lower_bound, math.ceil(safe_bound / grid) * grid)
    if values is None:
        return None, lower_bound
    # Each kind takes its cheapest option among the purchases that were made.
    best = {
        kind: min(listed, key=lambda o: (values[bought[o[0]]] < 0.5, o[1]))[0]
        for kind, listed in priced.items()
    }
    return [best[kind] for kind in kinds], lower_bound
