"""An input cut down to what decides its optimum: windows of instants, and servers that matter."""

import heapq
from bisect import bisect_right
from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from arena.base.numbers import ZERO, Number
from arena.model.delays import Delay
from arena.model.solutions import Act
from arena.model.timed import arrived_by
from arena.problems.service.model import Request, Setting

# Up to this many points, all their distances are looked at.
_FEW_POINTS = 150


class Window(NamedTuple):
    """A request that is served at one of the instants `first` to `last`.

    `delay` is None if waiting is free until then.
    """

    at: int
    first: int
    last: int
    delay: Delay | None


class WindowInstance(NamedTuple):
    """The instants are the distinct arrival `times`, and `arrived` counts the requests by each."""

    dist: Callable[[int, int], Number]
    servers: Sequence[int]
    times: list[Number]
    arrived: list[int]
    windows: list[Window]

    def waiting(self, window: Window, instant: int) -> Number:
        if window.delay is None:
            return ZERO
        return window.delay.cost(self.times[instant] - self.times[window.first])

    def move(self, instant: int, source: int, to: int) -> Act:
        return Act(self.arrived[instant], None, ("move", source, to))


def task_of(setting: Setting, requests: Sequence[Request]) -> WindowInstance:
    """A task with the same optimum. A solution that keeps its windows costs the same in both.

    Some optimal solution moves only at arrivals, as a move can be shifted back to the latest one.
    It lets no request wait for more than the cost of a round trip to it.
    """
    dist, arrived = lru_cache(1 << 16)(setting.metric.dist), arrived_by(requests)
    times = list(arrived)
    instants = {time: instant for instant, time in enumerate(times)}
    waits = {request.at for request in requests if request.deadline is None}
    reach = _reach(dist, waits, {*setting.servers, *(request.at for request in requests)})

    windows: list[Window] = []
    visited_by: dict[int, int] = {}
    for t, at, delay, deadline in reversed(requests):
        until = t + delay.wait_for(2 * reach[at]) if deadline is None else deadline
        last = bisect_right(times, until) - 1
        free = deadline is not None or not delay.cost(times[last] - t)
        # The visit to a later request on its point may serve it for nothing.
        if not free or visited_by.get(at, len(times)) > last:
            windows.append(Window(at, instants[t], last, None if free else delay))
            visited_by[at] = min(last, visited_by.get(at, last))
    return WindowInstance(dist, setting.servers, times, list(arrived.values()), windows[::-1])


def _reach(
    dist: Callable[[int, int], Number], targets: Collection[int], points: Collection[int]
) -> dict[int, Number]:
    """For each target, a distance within which all the points lie."""
    if len(points) <= _FEW_POINTS or not targets:
        return {at: max(dist(at, point) for point in points) for at in targets}
    hub = min(points)
    radius = max(dist(hub, point) for point in points)
    return {at: dist(hub, at) + radius for at in targets}


def nearest(
    task: WindowInstance, servers: Sequence[int], points: Collection[int], count: int
) -> list[int]:
    """The places in `servers` of those that are among the `count` nearest to one of the points."""
    if len(servers) <= count:
        return list(range(len(servers)))
    chosen: set[int] = set()
    for point in points:
        away = [task.dist(point, server) for server in servers]
        chosen.update(heapq.nsmallest(count, range(len(servers)), key=away.__getitem__))
    return sorted(chosen)


def furthest(task: WindowInstance) -> Number:
    """Some server must reach each request. Of many servers and points, only some are looked at."""
    starts, points = set(task.servers), list({window.at for window in task.windows})
    points = points[:: 1 + len(points) * len(starts) // 100_000]
    return max((min(task.dist(start, at) for start in starts) for at in points), default=ZERO)
