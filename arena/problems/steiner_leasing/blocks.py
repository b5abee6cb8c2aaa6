"""The independent subproblems of the offline optimum: one block over one stretch of time.

A block is a bridge or a 2-connected component of the network. Its edges are called links, and are
referred to by their index in the block. Requests are also referred to by index.
"""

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
    """A block of the network. Its nodes are numbered from 0, the node closest to the root.

    Attributes:
        links: Its edges as (node, node, length), sorted by their higher node.
        pairs: For each link, the two points of the metric whose edge is leased for it.
        indices: The indices in the input of the requests whose paths to the root cross the block.
        points: For each of these requests, the node at which its path enters the block.
    """

    links: list[Edge]
    pairs: list[tuple[int, int]]
    indices: list[int]
    points: list[int]


class Window(NamedTuple):
    """The run of requests that one lease covers.

    A lease of this `kind` and `cost`, bought at request `start`, covers the requests from `start`
    to `end - 1`.
    """

    start: int
    end: int
    kind: int
    cost: Number


class Purchase(NamedTuple):
    """A lease of some kind on a link, bought when the request with this index arrives."""

    link: int
    request: int
    kind: int


@dataclass
class BlockInstance:
    """The subproblem of connecting `points[i]` to node 0 at `times[i]`, for each i.

    `windows` holds the leases that are worth considering, sorted by start, and longer ones first.
    """

    setting: Setting
    links: Sequence[Edge]
    times: Sequence[Number]
    points: Sequence[int]
    windows: Sequence[Window]

    @property
    def n(self) -> int:
        """The number of nodes."""
        return self.links[-1][1] + 1

    @cached_property
    def adjacent(self) -> list[list[tuple[int, int, Number]]]:
        """For each node, a (neighbour, link, length) for each of its links."""
        adjacent: list[list[tuple[int, int, Number]]] = [[] for _ in range(self.n)]
        for link, (u, v, length) in enumerate(self.links):
            adjacent[u].append((v, link, length))
            adjacent[v].append((u, link, length))
        return adjacent

    @cached_property
    def nested(self) -> bool:
        """Whether any two windows are disjoint or nested, as is always so in the interval model."""
        ends: list[int] = []
        for window in self.windows:
            while ends and ends[-1] <= window.start:
                ends.pop()
            if ends and ends[-1] < window.end:
                return False
            ends.append(window.end)
        return True

    def permits(self, indices: Sequence[int]) -> tuple[Number, list[tuple[int, int]]]:
        """Solve the parking permit problem of one unit-length link for these requests.

        `indices` must be sorted. Returns the cost, and each purchase as a request's index and a
        kind.
        """
        times = [self.times[index] for index in indices]
        cost, bought = cheapest_permits(times, self.setting.leases, self.setting.model)
        return cost, [(indices[i], kind) for i, kind in bought]

    def cost(self, purchases: Iterable[Purchase]) -> Number:
        """Return the total cost of the purchases."""
        leases = self.setting.leases
        return sum((self.links[link][2] * leases[kind].cost for link, _, kind in purchases), ZERO)


def stretches(
    setting: Setting, block: Block, times: Sequence[Number]
) -> Iterator[tuple[int, BlockInstance]]:
    """Split a block's requests into independent subproblems, wherever no useful lease spans.

    Each subproblem is yielded with the index of its first request among those of the block.
    """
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
    """Return the useful windows, sorted by start, and longer ones first.

    A window is left out if it lies within another that costs no more, or if buying the cheapest
    kind for each of its requests costs no more.
    """
    found: dict[tuple[int, int], Window] = {}
    kinds = sorted(enumerate(setting.leases), key=lambda pair: (pair[1].cost, -pair[1].duration))
    cheapest, longest = kinds[0][1].cost, ZERO
    for kind, lease in kinds:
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
