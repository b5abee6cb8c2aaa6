"""One independent part of the offline problem: a block of the network, over a stretch of time."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from arena.base.numbers import ZERO, Number
from arena.model.metrics.base import Edge
from arena.problems.steiner_leasing.model import Setting
from arena.problems.steiner_leasing.permits import cheapest_permits


class Block(NamedTuple):
    """Its nodes are numbered from 0, the one towards the root. Links rise by their higher node."""

    links: list[Edge]
    pairs: list[tuple[int, int]]  # The points to lease, for each link.
    places: list[int]  # The requests that cross it,
    points: list[int]  # and the node at which each comes in.


class Window(NamedTuple):
    """A lease that is bought at request `start` covers those before `end`."""

    start: int
    end: int
    kind: int
    cost: Number


class Purchase(NamedTuple):
    link: int
    place: int
    kind: int


@dataclass
class BlockInstance:
    """Join `points[i]` to node 0 at `times[i]`. The windows come outer before inner, by start."""

    setting: Setting
    links: Sequence[Edge]
    times: Sequence[Number]
    points: Sequence[int]
    windows: Sequence[Window]

    @property
    def n(self) -> int:
        return self.links[-1][1] + 1

    @cached_property
    def around(self) -> list[list[tuple[int, int, Number]]]:
        """For each node its neighbours, with the link and its length."""
        around: list[list[tuple[int, int, Number]]] = [[] for _ in range(self.n)]
        for link, (u, v, length) in enumerate(self.links):
            around[u].append((v, link, length))
            around[v].append((u, link, length))
        return around

    @cached_property
    def nested(self) -> bool:
        """Whether no two windows cross. That always holds in the interval model."""
        ends: list[int] = []
        for window in self.windows:
            while ends and ends[-1] <= window.start:
                ends.pop()
            if ends and ends[-1] < window.end:
                return False
            ends.append(window.end)
        return True

    def permits(self, places: Sequence[int]) -> tuple[Number, list[tuple[int, int]]]:
        """The cheapest leases of a unit edge for these requests, which must be in order."""
        times = [self.times[place] for place in places]
        cost, bought = cheapest_permits(times, self.setting.leases, self.setting.model)
        return cost, [(places[index], kind) for index, kind in bought]

    def cost(self, purchases: Iterable[Purchase]) -> Number:
        leases = self.setting.leases
        return sum((self.links[link][2] * leases[kind].cost for link, _, kind in purchases), ZERO)


def stretches(
    setting: Setting, block: Block, times: Sequence[Number]
) -> Iterator[tuple[int, BlockInstance]]:
    """The block's requests, cut where no useful lease spans. Each comes with its first place."""
    windows = _windows(setting, times)
    first = reached = begun = 0
    for index, window in enumerate(windows, 1):
        reached = max(reached, window.end)
        if index == len(windows) or windows[index].start == reached:
            own = [Window(a - first, b - first, k, c) for a, b, k, c in windows[begun:index]]
            span = slice(first, reached)
            yield first, BlockInstance(setting, block.links, times[span], block.points[span], own)
            first, begun = reached, index


def _windows(setting: Setting, times: Sequence[Number]) -> list[Window]:
    """Without those that lie in another that is no costlier, or that single leases can replace."""
    found: dict[tuple[int, int], Window] = {}
    menu = sorted(enumerate(setting.leases), key=lambda pair: (pair[1].cost, -pair[1].duration))
    cheapest, longest = menu[0][1].cost, ZERO
    for kind, lease in menu:
        if lease.duration <= longest:
            continue
        reached = 0
        for start, time in enumerate(times):
            end = bisect_left(times, lease.end(time, setting.model), start)
            if end > reached and (not longest or lease.cost < (end - start) * cheapest):
                found.setdefault((start, -end), Window(start, end, kind, lease.cost))
            reached = end
        longest = lease.duration
    return [found[key] for key in sorted(found)]
