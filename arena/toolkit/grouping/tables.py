"""The costs of a grouping instance as integer arrays, rounded down so that bounds stay valid."""

from bisect import bisect_left

import numpy as np

from arena.base.numbers import ONE, Number
from arena.toolkit.grouping.model import GroupingInstance
from arena.toolkit.grouping.sweep import Ints

# The largest cost of serving a request alone is this many units. Sums over requests and items then
# fit in 64 bits.
_UNITS = 2**30
# The largest number of waits that are listed. A wait is a request's waiting cost for one time.
MAX_WAITS = 4_000_000


class Tables:
    """The arrays that `sweep` reads. Times, items and requests are identified by index.

    A request's waits are listed lazily, cheapest first, up to a cost called its horizon.

    Attributes:
        unit: The cost that the integer 1 stands for.
        alone: For each request, the cost of serving it alone.
        nearest: For each request, the cost of its cheapest connection.
        items: The instance's number of each item. An item comes after its parent.
        parent: For each item, the index of its parent, or -1.
        prices: For each item, its price.
        connections: For each request the start and the end of its connections, which are sorted by
            cost; and for each connection its item and its cost.
        waits: For each time the start of its waits; and for each wait its request and its cost.
        horizon: For each request, a lower bound on its waits that are not listed.
    """

    def __init__(self, instance: GroupingInstance) -> None:
        self.instance, self.times, requests = instance, instance.times(), instance.requests
        alone = {at: instance.alone(at)[0] for at in {request.at for request in requests}}
        self.unit = (max(alone.values()) or ONE) / _UNITS
        self.alone = np.array([self.units(alone[request.at]) for request in requests])

        connections = {
            at: sorted(
                (self.units(connection), item)
                for item, connection in instance.connections(at).items()
                if connection <= alone_cost
            )
            for at, alone_cost in alone.items()
        }
        ends = {item for listed in connections.values() for _, item in listed}
        chains = (reversed(instance.with_ancestors(item)) for item in sorted(ends))
        self.items = list(dict.fromkeys(item for chain in chains for item in chain))
        number: dict[int | None, int] = {item: i for i, item in enumerate(self.items)}
        self.parent = np.array([number.get(instance.items[item].parent, -1) for item in self.items])
        most_expensive = _UNITS * len(requests)
        self.prices = np.array(
            [min(self.units(instance.items[i].price), most_expensive) for i in self.items]
        )

        spans, flat = {}, list[tuple[int, int]]()
        for at, listed in connections.items():
            spans[at] = len(flat), len(flat) + len(listed)
            flat += [(number[item], connection) for connection, item in listed]
        first, last = np.array([spans[request.at] for request in requests]).T.copy()
        connection_item, connection = np.array(flat).T.copy()
        self.connections = (
            first.astype(np.uint32),
            last.astype(np.uint32),
            connection_item.astype(np.uint32),
            connection,
        )
        self.nearest = connection[first]

        own = [min(bisect_left(self.times, r.t), len(self.times) - 1) for r in requests]
        # For each request, the next time to list in each direction: later and earlier.
        self._next = [[time, time - 1] for time in own]
        self._room = [max(2, MAX_WAITS // len(requests))] * len(requests)
        self._listed = np.empty((0, 3), np.int32)
        self.horizon = np.zeros(len(requests), np.int64)
        self.waits: tuple[Ints, Ints, Ints]
        self.extend(np.ones(len(requests), np.int64))

    def units(self, cost: Number) -> int:
        """Convert a cost to units, rounding down."""
        return int(cost // self.unit)

    def extend(self, wanted: Ints) -> None:
        """List more waits, until each horizon reaches `wanted` or its request has no room."""
        too_short = np.flatnonzero((wanted > self.horizon) & (np.array(self._room) > 0))
        if not len(too_short):
            return
        new = [np.array(self._next_rows(j, int(wanted[j])), np.int32) for j in too_short.tolist()]
        rows = np.concatenate([self._listed, np.concatenate(new).reshape(-1, 3)])
        self._listed = rows[np.argsort(rows[:, 0], kind="stable")]
        time, waiter, wait = self._listed.T.astype(np.int64, order="C")
        self.waits = np.searchsorted(time, np.arange(len(self.times) + 1)), waiter, wait

    def _next_rows(self, request: int, wanted: int) -> list[int]:
        """List a request's next waits below `wanted`, cheapest first.

        Returns the rows (time, request, wait) as one flat list, and updates the request's horizon.
        """
        upcoming, rows = self._next[request], []
        waits = [self._wait(request, time) for time in upcoming]
        wanted = min(wanted, _UNITS + 1)
        while True:
            side = 1 if waits[1] < waits[0] else 0  # Side 0 is later in time, and 1 earlier.
            wait = waits[side]
            if wait >= wanted or not self._room[request]:
                break
            rows += [upcoming[side], request, wait]
            self._room[request] -= 1
            upcoming[side] += -1 if side else 1
            waits[side] = self._wait(request, upcoming[side])
        self.horizon[request] = min(wait, 2 * _UNITS)
        return rows

    def _wait(self, request: int, time: int) -> int:
        """The request's waiting cost for a time. If infeasible, more than any cost alone."""
        if 0 <= time < len(self.times):
            cost = self.instance.waiting(self.instance.requests[request], self.times[time])
            if cost is not None:
                return self.units(cost)
        return 2 * _UNITS
