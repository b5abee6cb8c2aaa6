"""A task's costs as tables of integers. They are rounded down, so a lower bound stays one."""

from bisect import bisect_left

import numpy as np

from arena.base.numbers import ONE, Number
from arena.toolkit.grouping.model import GroupingInstance
from arena.toolkit.grouping.sweep import Ints

# The most_expensive request costs this many units alone. Sums over requests and items then fit 64 bits.
_UNITS = 2**30
# How many pairs of a request and a time are listed at most.
MAX_WAITS = 4_000_000


class Tables:
    """Times and items are numbered. A request's waits are listed only as far as it needs them."""

    def __init__(self, task: GroupingInstance) -> None:
        self.task, self.times, requests = task, task.times(), task.requests
        alone = {at: task.alone(at)[0] for at in {request.at for request in requests}}
        self.unit = (max(alone.values()) or ONE) / _UNITS
        self.alone = np.array([self.units(alone[request.at]) for request in requests])

        ways = {
            at: sorted(
                (self.units(way), item) for item, way in task.ways(at).items() if way <= most
            )
            for at, most in alone.items()
        }
        ends = {item for listed in ways.values() for _, item in listed}
        chains = (reversed(task.chain(item)) for item in sorted(ends))
        self.items = list(dict.fromkeys(item for chain in chains for item in chain))
        number: dict[int | None, int] = {item: i for i, item in enumerate(self.items)}
        self.above = np.array([number.get(task.items[item].above, -1) for item in self.items])
        most_expensive = _UNITS * len(requests)
        self.prices = np.array(
            [min(self.units(task.items[i].price), most_expensive) for i in self.items]
        )

        spans, flat = {}, list[tuple[int, int]]()
        for at, listed in ways.items():
            spans[at] = len(flat), len(flat) + len(listed)
            flat += [(number[item], way) for way, item in listed]
        first, last = np.array([spans[request.at] for request in requests]).T.copy()
        way_item, way = np.array(flat).T.copy()
        # For each request its stretch of the ways, which are sorted by cost.
        self.ways = first.astype(np.uint32), last.astype(np.uint32), way_item.astype(np.uint32), way
        self.nearest = way[first]

        own = [min(bisect_left(self.times, r.t), len(self.times) - 1) for r in requests]
        # For each request the times that come next, forwards and backwards.
        self._next = [[time, time - 1] for time in own]
        self._room = [max(2, MAX_WAITS // len(requests))] * len(requests)
        self._listed = np.empty((0, 3), np.int32)
        # No wait that is left out costs the request less than this.
        self.horizon = np.zeros(len(requests), np.int64)
        self.waits: tuple[Ints, Ints, Ints]
        self.extend(np.ones(len(requests), np.int64))

    def units(self, cost: Number) -> int:
        return int(cost // self.unit)

    def extend(self, wanted: Ints) -> None:
        """Move the horizons out to these costs, as far as there is room."""
        short = np.flatnonzero((wanted > self.horizon) & (np.array(self._room) > 0))
        if not len(short):
            return
        new = [np.array(self._further(j, int(wanted[j])), np.int32) for j in short.tolist()]
        rows = np.concatenate([self._listed, np.concatenate(new).reshape(-1, 3)])
        self._listed = rows[np.argsort(rows[:, 0], kind="stable")]
        time, waiter, wait = self._listed.T.astype(np.int64, order="C")
        # For each time its stretch of the requests and their waits.
        self.waits = np.searchsorted(time, np.arange(len(self.times) + 1)), waiter, wait

    def _further(self, request: int, wanted: int) -> list[int]:
        """The next rows (time, request, wait), cheapest first, run together."""
        upcoming, rows = self._next[request], []
        waits = [self._wait(request, time) for time in upcoming]
        wanted = min(wanted, _UNITS + 1)
        while (wait := waits[side := waits[1] < waits[0]]) < wanted and self._room[request]:
            rows += [upcoming[side], request, wait]
            self._room[request] -= 1
            upcoming[side] += -1 if side else 1
            waits[side] = self._wait(request, upcoming[side])
        self.horizon[request] = min(wait, 2 * _UNITS)
        return rows

    def _wait(self, request: int, time: int) -> int:
        """A wait that is impossible, or of no use, is more than anything costs alone."""
        if 0 <= time < len(self.times):
            cost = self.task.waiting(self.task.requests[request], self.times[time])
            if cost is not None:
                return self.units(cost)
        return 2 * _UNITS
