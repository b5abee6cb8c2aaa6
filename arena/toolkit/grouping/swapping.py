"""A quick solution of a grouping instance without parent items, by local search in floats.

This is the textbook heuristic for uncapacitated facility location: add, drop or swap one purchase
while that lowers the cost. It proves nothing, but on short inputs it is nearly always optimal.
"""

import numpy as np
from numpy.typing import NDArray

from arena.base.numbers import ONE, Number
from arena.toolkit.grouping.model import Choice, GroupingInstance

Floats = NDArray[np.float64]

# Costs are in units of the most that a request pays alone, so no solution needs one this high.
_INFEASIBLE = 1e6
_LEAST_GAIN = 1e-12


def by_swaps(instance: GroupingInstance) -> list[Choice]:
    """Return a good choice for each request."""
    purchases, prices, serving = _in_floats(instance)
    bought = [int((prices + serving.sum(axis=0)).argmin())]
    while (better := _best_neighbour(bought, prices, serving)) is not None:
        bought = better
    return [purchases[bought[index]] for index in serving[:, bought].argmin(axis=1)]


def _in_floats(instance: GroupingInstance) -> tuple[list[Choice], Floats, Floats]:
    """Return the possible purchases, their prices, and what each request pays to use each."""
    requests, times, items = instance.requests, instance.times(), list(instance.items)
    points = {request.at for request in requests}
    unit = max(instance.alone(point)[0] for point in points) or ONE
    waits = np.full((len(requests), len(times)), _INFEASIBLE)
    for row, request in enumerate(requests):
        for column, time in enumerate(times):
            if (wait := instance.waiting(request, time)) is not None:
                waits[row, column] = _capped(wait / unit)
    by_point = {}
    for point in points:
        connections = instance.connections(point)
        by_point[point] = [_capped(connections[item] / unit) for item in items]
    connecting = np.array([by_point[request.at] for request in requests])
    serving = (connecting[:, :, None] + waits[:, None, :]).reshape(len(requests), -1)
    prices = [_capped(instance.items[item].price / unit) for item in items]
    purchases = [Choice(item, time) for item in items for time in times]
    return purchases, np.repeat(prices, len(times)), serving


def _capped(cost: Number) -> float:
    return float(cost) if cost < _INFEASIBLE else _INFEASIBLE


def _best_neighbour(bought: list[int], prices: Floats, serving: Floats) -> list[int] | None:
    """Return the cheapest set of purchases that is one move away, or None if none is cheaper."""
    least = prices[bought].sum() + serving[:, bought].min(axis=1).sum() - _LEAST_GAIN
    best = None
    for dropped in (None, *bought):
        kept = [purchase for purchase in bought if purchase != dropped]
        paid = serving[:, kept].min(axis=1, initial=np.inf)
        if prices[kept].sum() + paid.sum() < least:
            least, best = prices[kept].sum() + paid.sum(), kept
        totals = prices[kept].sum() + prices + np.minimum(serving, paid[:, None]).sum(axis=0)
        if totals.min() < least:
            least, best = totals.min(), [*kept, int(totals.argmin())]
    return best
