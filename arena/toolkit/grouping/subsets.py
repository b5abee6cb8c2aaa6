"""The cheapest partition of a few requests into groups, by a DP over subsets in 3^n steps."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arena.base.numbers import ZERO, scaled
from arena.toolkit.grouping.model import Choice, GroupingInstance

MAX_REQUESTS = 16
_MAX_CELLS = 4_000_000


def by_subsets(task: GroupingInstance) -> list[Choice]:
    """A group's cost is its best time plus its best place, and the two do not interact."""
    requests, count = task.requests, len(task.requests)
    times = list(dict.fromkeys(request.t for request in requests))
    ways = [task.ways(request.at) for request in requests]
    items = list({needed: 0 for way in ways for item in way for needed in task.chain(item)})
    waits = [task.waiting(request, time) for request in requests for time in times]
    numbers = scaled(
        [task.items[item].price for item in items]
        + [way.get(item, ZERO) for way in ways for item in items]
        + [wait or ZERO for wait in waits]
    )
    never = sum(numbers) + 1
    table = np.array(numbers, np.int64 if never * (2 * count + 2) < 2**62 else object)
    prices, timing = table[: len(items)], table[-len(waits) :].reshape(count, -1)
    reach = table[len(items) : -len(waits)].reshape(count, -1)
    timing[np.array([wait is None for wait in waits]).reshape(count, -1)] = never

    by_time = _subset_sums(timing)
    if all(len(way) == 1 for way in ways):
        # Each request has its one way, and a group pays for every item that a member needs.
        needs = [set(task.chain(*way)) for way in ways]
        users = [sum(1 << j for j in range(count) if item in needs[j]) for item in items]
        place = _subset_sums(reach.sum(axis=1, keepdims=True))[:, 0]
        for price, mask in zip(prices, users, strict=True):
            place[np.arange(1 << count) & mask != 0] += price
    else:
        step = max(1, _MAX_CELLS >> count)
        parts = (slice(first, first + step) for first in range(0, len(items), step))
        place = np.min([(_subset_sums(reach[:, p]) + prices[p]).min(axis=1) for p in parts], axis=0)

    choices: dict[int, Choice] = {}
    for group in _partition(by_time.min(axis=1) + place, count):
        members, time = [j for j in range(count) if group >> j & 1], times[by_time[group].argmin()]
        site = items[(reach[members].sum(axis=0) + prices).argmin()]
        choices |= {j: Choice(site if len(ways[j]) > 1 else min(ways[j]), time) for j in members}
    return [choices[j] for j in range(count)]


def _subset_sums(rows: NDArray[Any]) -> NDArray[Any]:
    sums = np.zeros((1 << len(rows), rows.shape[1]), rows.dtype)
    for bit, row in enumerate(rows):
        np.add(sums[: 1 << bit], row, out=sums[1 << bit : 2 << bit])
    return sums


@cache
def _splits(bits: int) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.intp]]:
    """Every way to split every set in two, sorted by the set, and where each set's ways start."""
    part, rest = np.zeros(1, np.int32), np.zeros(1, np.int32)
    for bit in range(bits):
        part = np.concatenate([part, part, part | 1 << bit])
        rest = np.concatenate([rest, rest | 1 << bit, rest])
    order = np.argsort(part | rest, kind="stable")
    return part[order], rest[order], np.searchsorted((part | rest)[order], np.arange(1 << bits))


def _partition(cost: NDArray[Any], count: int) -> list[int]:
    """The best of a set is some group with its last request, and the best of the rest."""
    best = np.zeros(1 << count - 1, cost.dtype)
    for bit in range(count - 1):
        part, rest, starts = _splits(bit)
        best[1 << bit : 2 << bit] = np.minimum.reduceat(cost[1 << bit :][part] + best[rest], starts)
    groups, left = [], (1 << count) - 1
    while left:
        last = 1 << left.bit_length() - 1
        others = np.flatnonzero(np.arange(last) & ~left == 0)
        groups.append(
            last | int(others[(cost[last | others] + best[left ^ last ^ others]).argmin()])
        )
        left ^= groups[-1]
    return groups
