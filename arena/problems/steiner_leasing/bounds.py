"""Lower bounds on the optimum that need no solver."""

from collections import defaultdict
from collections.abc import Sequence

from arena.base.numbers import ZERO, Number
from arena.problems.steiner_leasing.blocks import BlockInstance
from arena.problems.steiner_leasing.model import Setting
from arena.problems.steiner_leasing.network import Groups
from arena.problems.steiner_leasing.permits import cheapest_permits
from arena.problems.steiner_leasing.routing import shortest_ways

# Each bound prices about this many requests at most. Beyond that it gets coarser.
_MAX_PRICED = 300_000


def by_rings(setting: Setting, times: Sequence[Number], distances: Sequence[Number]) -> Number:
    """Each circle around the root must be crossed at the time of every request beyond it."""
    radii = sorted(set(distances), reverse=True)
    total = inner = ZERO
    for radius in reversed(radii[:: 1 + len(radii) * len(times) // _MAX_PRICED]):
        beyond = [time for time, far in zip(times, distances, strict=True) if far >= radius]
        total += (radius - inner) * cheapest_permits(beyond, setting.leases, setting.model)[0]
        inner = radius
    return total


def by_clusters(task: BlockInstance) -> Number:
    """For each x, merge the ends of the links shorter than x, and count the others as 1.

    Each cluster without the root then needs permits of its own. A link has two ends, so that bound
    is halved, unless the windows nest: then a star is optimal, as on a uniform metric.
    """
    places = defaultdict(list)
    for place, point in enumerate(task.points):
        places[point].append(place)
    price = {point: task.permits(own)[0] for point, own in places.items()}
    groups, rate, total, reached, work = Groups(), sum(price.values(), ZERO), ZERO, ZERO, 0
    for u, v, length in sorted(task.links, key=lambda link: link[2]):
        total, reached = total + rate * (length - reached), length
        low, high = sorted((groups.find(u), groups.find(v)))
        if low == high:
            continue
        groups.join(high, low)
        prices = price.pop(low, ZERO), price.pop(high, ZERO)
        if low:
            places[low] += places.pop(high, [])
            work += len(places[low]) * all(prices)
            anew = all(prices) and work <= _MAX_PRICED
            price[low] = task.permits(sorted(places[low]))[0] if anew else max(prices)
        rate += price.get(low, ZERO) - sum(prices)
    return total if task.nested else total / 2


def lower_bound(task: BlockInstance) -> Number:
    distance = shortest_ways(task)[0]
    rings = by_rings(task.setting, task.times, [distance[point] for point in task.points])
    return max(rings, by_clusters(task))
