"""The cheapest partition of a few requests into groups, by a DP over subsets in 3^n steps."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arena.base.numbers import ZERO, scaled
from arena.toolkit.grouping.model import Choice, GroupingInstance

MAX_REQUESTS = 16
# The largest table of subsets by items that is held in memory at once.
_MAX_CELLS = 4_000_000


def by_subsets(instance: GroupingInstance) -> list[Choice]:
    """Return an optimal choice for each request.

    The cost of a group is the waiting at its best time plus the cost of its best items, and the two
    can be chosen independently. Sets of requests are bit masks.
    """
    requests, count = instance.requests, len(instance.requests)
    times = list(dict.fromkeys(request.t for request in requests))
    connections = [instance.connections(request.at) for request in requests]
    items = list(
        {
            needed: 0
            for connection in connections
            for item in connection
            for needed in instance.with_ancestors(item)
        }
    )
    waits = [instance.waiting(request, time) for request in requests for time in times]
    numbers = scaled(
        [instance.items[item].price for item in items]
        + [connection.get(item, ZERO) for connection in connections for item in items]
        + [wait or ZERO for wait in waits]
    )
    infeasible = sum(numbers) + 1
    table = np.array(numbers, np.int64 if infeasible * (2 * count + 2) < 2**62 else object)
    prices, timing = table[: len(items)], table[-len(waits) :].reshape(count, -1)
    connecting = table[len(items) : -len(waits)].reshape(count, -1)
    timing[np.array([wait is None for wait in waits]).reshape(count, -1)] = infeasible

    by_time = _subset_sums(timing)
    if all(len(connection) == 1 for connection in connections):
        # As in aggregation: each request has one item, and a group pays for all that a member
        # needs.
        needs = [set(instance.with_ancestors(*connection)) for connection in connections]
        users = [sum(1 << j for j in range(count) if item in needs[j]) for item in items]
        place_cost = _subset_sums(connecting.sum(axis=1, keepdims=True))[:, 0]
        for price, mask in zip(prices, users, strict=True):
            place_cost[(np.arange(1 << count) & mask) != 0] += price
    else:
        # As in facility location: a group shares the one item that is cheapest for it.
        step = max(1, _MAX_CELLS >> count)
        parts = (slice(first, first + step) for first in range(0, len(items), step))
        place_cost = np.min(
            [(_subset_sums(connecting[:, p]) + prices[p]).min(axis=1) for p in parts], axis=0
        )

    choices: dict[int, Choice] = {}
    for group in _partition(by_time.min(axis=1) + place_cost, count):
        members, time = [j for j in range(count) if group >> j & 1], times[by_time[group].argmin()]
        site = items[(connecting[members].sum(axis=0) + prices).argmin()]
        choices |= {
            j: Choice(site if len(connections[j]) > 1 else min(connections[j]), time)
            for j in members
        }
    return [choices[j] for j in range(count)]


def _subset_sums(rows: NDArray[Any]) -> NDArray[Any]:
    """Return the sum of each subset of the rows, indexed by bit mask."""
    sums = np.zeros((1 << len(rows), rows.shape[1]), rows.dtype)
    for bit, row in enumerate(rows):
        np.add(sums[: 1 << bit], row, out=sums[1 << bit : 2 << bit])
    return sums


@cache
def _splits(bits: int) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.intp]]:
    """List every split of every subset of `bits` elements into a part and the rest.

    Returns the parts and the rests, sorted by their union, and the index at which the splits of
    each union start.
    """
    part, rest = np.zeros(1, np.int32), np.zeros(1, np.int32)
    for bit in range(bits):
        part = np.concatenate([part, part, part | 1 << bit])
        rest = np.concatenate([rest, rest | 1 << bit, rest])
    order = np.argsort(part | rest, kind="stable")
    return part[order], rest[order], np.searchsorted((part | rest)[order], np.arange(1 << bits))


def _partition(cost: NDArray[Any], count: int) -> list[int]:
    """Return the groups of the cheapest partition, given the `cost` of every group.

    The best partition of a set consists of a group that contains its last request, and the best
    partition of the rest.
    """
    best = np.zeros(1 << (count - 1), cost.dtype)
    for bit in range(count - 1):
        part, rest, starts = _splits(bit)
        best[1 << bit : 2 << bit] = np.minimum.reduceat(cost[1 << bit :][part] + best[rest], starts)
    groups, left = [], (1 << count) - 1
    while left:
        last = 1 << (left.bit_length() - 1)
        others = np.flatnonzero((np.arange(last) & ~left) == 0)
        totals = cost[last | others] + best[left ^ last ^ others]
        groups.append(last | int(others[totals.argmin()]))
        left ^= groups[-1]
    return groups
