"""A lower bound on all perfect matchings, from duals that were computed on a subset of pairs.

A perfect matching has an edge that leaves each odd set. So it costs at least the sum of the duals,
provided that they are feasible: no pair costs less than the duals of the sets that contain exactly
one of its ends.
"""

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from arena.base.errors import InternalError
from arena.base.numbers import ZERO, Number
from arena.base.time_limits import solver_clock
from arena.model.metrics import Metric
from arena.problems.matching.blossoms import Edge, Node
from arena.problems.matching.model import Request

_VIOLATIONS_PER_REQUEST = 8


class Duals:
    """The duals of nested odd sets, which are the vertices and the blossoms.

    The vertices are laid out in a row in which every set is contiguous. The duals that two vertices
    share are then a range minimum. `unit` converts the nodes' integer duals to costs, and `value`
    is the sum of all duals.
    """

    def __init__(self, outermost: list[Node], unit: Number) -> None:
        self.value = ZERO
        # For each vertex, its index in the row, and the sum of the duals of the sets that contain
        # it.
        self.position: dict[int, int] = {}
        self.dual_sum: dict[int, Number] = {}
        # For each index, the sum of the duals of the sets that contain both it and the previous
        # one.
        shared: list[Number] = []
        left = [(node, ZERO, ZERO) for node in outermost]
        while left:
            node, outside, with_previous = left.pop()
            dual = node.dual * unit
            self.value += dual
            inside = outside + dual
            if not node.children:
                (vertex,) = node.vertices
                self.position[vertex], self.dual_sum[vertex] = len(shared), inside
                shared.append(with_previous)
            elif dual < 0 or len(node.children) % 2 == 0:
                raise InternalError("a blossom is even, or its dual is negative")
            else:
                left += [(child, inside, inside) for child in node.children[1:]]
                left.append((node.children[0], inside, with_previous))
        # A sparse table for range minima: row k holds the minimum of each 2^k consecutive entries.
        self._minima = [shared]
        while (width := 1 << (len(self._minima) - 1)) < len(self._minima[-1]):
            self._minima.append(list(map(min, self._minima[-1], self._minima[-1][width:])))

    def common_dual_sum(self, u: int, v: int) -> Number:
        """The sum of the duals of the sets that contain both u and v."""
        first, last = sorted((self.position[u], self.position[v]))
        level = (last - first).bit_length() - 1
        return min(self._minima[level][first + 1], self._minima[level][last + 1 - (1 << level)])


def check(
    metric: Metric, requests: Sequence[Request], duals: Duals, stop: float
) -> tuple[Number, set[Edge]]:
    """Return a valid lower bound, and some of the pairs whose dual constraint is violated.

    The set of pairs is empty only if the duals are feasible. Raises TimeoutError once
    `solver_clock()` passes `stop`.
    """
    times, points = [r.t for r in requests], [r.at for r in requests]
    dual_sum = [duals.dual_sum[i] for i in range(len(requests))]
    lower, violated, dist = duals.value, set[Edge](), metric.dist
    for i, (t, at, own) in enumerate(zip(times, points, dual_sum, strict=True)):
        if solver_clock() > stop:
            raise TimeoutError
        # A pair is checked from the end with the larger dual sum, so a request that is at least
        # twice that sum away in time cannot violate a constraint.
        excesses = []
        for j in range(bisect_right(times, t - 2 * own), bisect_left(times, t + 2 * own)):
            if dual_sum[j] <= own and j != i:
                excess = own + dual_sum[j] - abs(times[j] - t) - dist(at, points[j])
                if excess > 0:
                    excess -= 2 * duals.common_dual_sum(i, j)
                    if excess > 0:
                        excesses.append((excess, j))
        if worst := heapq.nlargest(_VIOLATIONS_PER_REQUEST, excesses):
            # Lowering this request's own dual by the largest excess repairs all these pairs.
            lower -= worst[0][0]
            violated |= {(min(i, j), max(i, j)) for _, j in worst}
    return lower, violated
