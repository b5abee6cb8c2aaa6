"""Lower bounds on the optimum that need no solver."""

from collections import defaultdict
from collections.abc import Sequence

from arena.base.numbers import ZERO, Number
from arena.problems.steiner_leasing.blocks import BlockInstance
from arena.problems.steiner_leasing.model import Setting
from arena.problems.steiner_leasing.network import UnionFind
from arena.problems.steiner_leasing.permits import cheapest_permits
from arena.problems.steiner_leasing.routing import shortest_paths

# Each bound solves parking permit problems of about this total size at most. On larger inputs it
# becomes coarser.
_MAX_PRICED = 300_000


def by_rings(setting: Setting, times: Sequence[Number], distances: Sequence[Number]) -> Number:
    """Return a lower bound from the requests' distances to the root.

    For every radius, some leased edge must cross the circle of that radius around the root whenever
    a request lies beyond it. The bound integrates that parking permit problem over the radii.
    """
    radii = sorted(set(distances), reverse=True)
    total = inner = ZERO
    for radius in reversed(radii[:: 1 + len(radii) * len(times) // _MAX_PRICED]):
        beyond = [time for time, far in zip(times, distances, strict=True) if far >= radius]
        total += (radius - inner) * cheapest_permits(beyond, setting.leases, setting.model)[0]
        inner = radius
    return total


def by_clusters(instance: BlockInstance) -> Number:
    """Return a lower bound from clustering the nodes at every scale.

    For each x, contract the links shorter than x, and give the others length 1. Each cluster that
    does not contain the root then needs permits of its own, and the bound integrates their cost
    over x. A link has two ends, so the result is halved, unless the windows nest: then a star is
    optimal, as on a uniform metric.
    """
    indices = defaultdict(list)
    for index, point in enumerate(instance.points):
        indices[point].append(index)
    price = {point: instance.permits(own)[0] for point, own in indices.items()}
    groups, rate, total, reached, work = UnionFind(), sum(price.values(), ZERO), ZERO, ZERO, 0
    for u, v, length in sorted(instance.links, key=lambda link: link[2]):
        total, reached = total + rate * (length - reached), length
        low, high = sorted((groups.find(u), groups.find(v)))
        if low == high:
            continue
        groups.join(high, low)
        prices = price.pop(low, ZERO), price.pop(high, ZERO)
        if low != 0:  # Cluster 0 contains the root, and pays nothing.
            indices[low] += indices.pop(high, [])
            price[low] = max(prices)
            if all(prices):
                work += len(indices[low])
                if work <= _MAX_PRICED:
                    price[low] = instance.permits(sorted(indices[low]))[0]
        rate += price.get(low, ZERO) - sum(prices)
    return total if instance.nested else total / 2


def lower_bound(instance: BlockInstance) -> Number:
    """Return the better of the two bounds."""
    distance = shortest_paths(instance)[0]
    rings = by_rings(
        instance.setting, instance.times, [distance[point] for point in instance.points]
    )
    return max(rings, by_clusters(instance))
