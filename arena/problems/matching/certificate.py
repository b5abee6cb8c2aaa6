"""A lower bound on every perfect matching, from duals that were found for only some of the pairs.

A matching leaves each odd set at least once. So it costs at least the sum of the duals, if no pair
costs less than the duals of the sets that it leaves.
"""

import heapq
import time
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from arena.base.errors import InternalError
from arena.base.numbers import ZERO, Number
from arena.model.metrics import Metric
from arena.problems.matching.blossoms import Edge, Node
from arena.problems.matching.model import Request

_MISSED_PER_REQUEST = 8


class Duals:
    """Nested odd sets, laid out in a row in which each is a stretch. Their duals count `unit`s."""

    def __init__(self, outermost: list[Node], unit: Number) -> None:
        self.value = ZERO
        # For each vertex, its place in the row and the sum of the duals around it.
        self.place: dict[int, int] = {}
        self.around: dict[int, Number] = {}
        # The duals around both a vertex of the row and the one before it.
        shared: list[Number] = []
        left = [(node, ZERO, ZERO) for node in outermost]
        while left:
            node, outside, with_last = left.pop()
            dual = node.dual * unit
            self.value += dual
            inside = outside + dual
            if not node.children:
                (vertex,) = node.vertices
                self.place[vertex], self.around[vertex] = len(shared), inside
                shared.append(with_last)
            elif dual < 0 or len(node.children) % 2 == 0:
                raise InternalError("a blossom is even, or its dual is negative")
            else:
                left += [(child, inside, inside) for child in node.children[1:]]
                left.append((node.children[0], inside, with_last))
        # Row k holds the minima of 2^k neighbours.
        self._minima = [shared]
        while (width := 1 << len(self._minima) - 1) < len(self._minima[-1]):
            self._minima.append(list(map(min, self._minima[-1], self._minima[-1][width:])))

    def around_both(self, u: int, v: int) -> Number:
        first, last = sorted((self.place[u], self.place[v]))
        level = (last - first).bit_length() - 1
        return min(self._minima[level][first + 1], self._minima[level][last + 1 - (1 << level)])


def check(
    metric: Metric, requests: Sequence[Request], duals: Duals, stop: float
) -> tuple[Number, set[Edge]]:
    """The bound, and some of the pairs that are too cheap for the duals, if there are any.

    It raises TimeoutError at the time `stop`.
    """
    times, points = [r.t for r in requests], [r.at for r in requests]
    around = [duals.around[i] for i in range(len(requests))]
    lower, missed, dist = duals.value, set[Edge](), metric.dist
    for i, (t, at, own) in enumerate(zip(times, points, around, strict=True)):
        if time.monotonic() > stop:
            raise TimeoutError
        # A pair is checked from its end with more duals, so those further off in time are safe.
        excesses = []
        for j in range(bisect_right(times, t - 2 * own), bisect_left(times, t + 2 * own)):
            if around[j] <= own and j != i:
                excess = own + around[j] - abs(times[j] - t) - dist(at, points[j])
                if excess > 0 and (excess := excess - 2 * duals.around_both(i, j)) > 0:
                    excesses.append((excess, j))
        if worst := heapq.nlargest(_MISSED_PER_REQUEST, excesses):
            # With so much less as its own dual, the request overpays for none of these pairs.
            lower -= worst[0][0]
            missed |= {(min(i, j), max(i, j)) for _, j in worst}
    return lower, missed
