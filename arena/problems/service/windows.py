"""Reduces an input to what determines its optimum.

An instant is the index of a distinct arrival time. Each request gets a window of instants in which
to be served, and requests that cannot affect the optimum are dropped.
"""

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

# With at most this many points, eccentricities are computed exactly, from all pairs.
_FEW_POINTS = 150


class Window(NamedTuple):
    """A request at the point `at` that must be served at an instant from `first` to `last`.

    `delay` is its delay function, or None if waiting is free within the window.
    """

    at: int
    first: int
    last: int
    delay: Delay | None


class WindowInstance(NamedTuple):
    """A service input in terms of windows.

    Attributes:
        dist: The distance function.
        servers: The start points.
        times: The time of each instant.
        arrived: For each instant, how many of the original requests have arrived by then.
        windows: The requests, in order of arrival.
    """

    dist: Callable[[int, int], Number]
    servers: Sequence[int]
    times: list[Number]
    arrived: list[int]
    windows: list[Window]

    def waiting(self, window: Window, instant: int) -> Number:
        """Return the delay cost of serving the request at this instant."""
        if window.delay is None:
            return ZERO
        return window.delay.cost(self.times[instant] - self.times[window.first])

    def move(self, instant: int, source: int, to: int) -> Act:
        """Return the action that moves a server just after the arrivals of this instant."""
        return Act(self.arrived[instant], None, ("move", source, to))


def window_instance(setting: Setting, requests: Sequence[Request]) -> WindowInstance:
    """Return an instance with the same optimum as the given input.

    A solution that respects the windows costs the same in both. Two facts justify the windows. Some
    optimal solution moves only at arrival times, since a move can be shifted back to the latest
    arrival. And it lets no request accumulate more delay than a round trip to it costs.
    """
    dist, arrived = lru_cache(1 << 16)(setting.metric.dist), arrived_by(requests)
    times = list(arrived)
    instants = {time: instant for instant, time in enumerate(times)}
    delayed_points = {request.at for request in requests if request.deadline is None}
    eccentricity = _eccentricity_bounds(
        dist, delayed_points, {*setting.servers, *(request.at for request in requests)}
    )

    windows: list[Window] = []
    visited_by: dict[int, int] = {}
    for t, at, delay, deadline in reversed(requests):
        until = t + delay.wait_for(2 * eccentricity[at]) if deadline is None else deadline
        last = bisect_right(times, until) - 1
        free = deadline is not None or not delay.cost(times[last] - t)
        # Drop a request that can wait for free until a later one at its point must be served.
        if not free or visited_by.get(at, len(times)) > last:
            windows.append(Window(at, instants[t], last, None if free else delay))
            visited_by[at] = min(last, visited_by.get(at, last))
    return WindowInstance(dist, setting.servers, times, list(arrived.values()), windows[::-1])


def _eccentricity_bounds(
    dist: Callable[[int, int], Number], targets: Collection[int], points: Collection[int]
) -> dict[int, Number]:
    """Return for each target an upper bound on its distance to any of the points."""
    if len(points) <= _FEW_POINTS or not targets:
        return {at: max(dist(at, point) for point in points) for at in targets}
    hub = min(points)
    radius = max(dist(hub, point) for point in points)
    return {at: dist(hub, at) + radius for at in targets}


def nearest(
    instance: WindowInstance, servers: Sequence[int], points: Collection[int], count: int
) -> list[int]:
    """Return the indices of the servers that are among the `count` nearest to some point."""
    if len(servers) <= count:
        return list(range(len(servers)))
    chosen: set[int] = set()
    for point in points:
        away = [instance.dist(point, server) for server in servers]
        chosen.update(heapq.nsmallest(count, range(len(servers)), key=away.__getitem__))
    return sorted(chosen)


def furthest(instance: WindowInstance) -> Number:
    """Return a lower bound on OPT: the largest distance from a request to its nearest start.

    If there are very many starts and points, only a sample of the points is used.
    """
    starts, points = set(instance.servers), list({window.at for window in instance.windows})
    points = points[:: 1 + len(points) * len(starts) // 100_000]
    return max((min(instance.dist(start, at) for start in starts) for at in points), default=ZERO)
