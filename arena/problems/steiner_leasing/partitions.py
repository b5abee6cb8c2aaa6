"""The ways in which leased links can group a few nodes, as tables."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arena.base.numbers import scaled
from arena.problems.steiner_leasing.blocks import BlockInstance

MAX_NODES = 9


class Tables(NamedTuple):
    """Partitions are numbered by their count of groups, so the last leaves each node alone."""

    labels: NDArray[np.int8]  # For each partition and node, the least node of its group.
    apart: NDArray[np.int64]  # For each partition the nodes that are not with node 0, as bits.
    joined: dict[tuple[int, int], NDArray[np.intp]]  # What a link makes of each partition.
    levels: list[slice]  # Those with 2 groups, 3 groups, and so on.


@cache
def tables(n: int) -> Tables:
    rows: list[tuple[int, ...]] = [()]
    for node in range(n):
        rows = [(*row, label) for row in rows for label in {*row, node}]
    rows.sort(key=lambda row: len(set(row)))
    labels, digits = np.array(rows, np.int8), n ** np.arange(n)
    order = np.argsort(codes := labels @ digits)
    joined = {}
    for u, v in combinations(range(n), 2):
        low, high = np.sort(labels[:, [u, v]]).T[:, :, None]
        merged = np.where(labels == high, low, labels) @ digits
        joined[u, v] = order[np.searchsorted(codes, merged, sorter=order)]
    starts = np.searchsorted((labels == np.arange(n)).sum(axis=1), range(2, n + 2))
    apart = (labels != 0) @ (1 << np.arange(n))
    return Tables(labels, apart, joined, [slice(a, b) for a, b in pairwise(starts)])


class Lattice:
    """The partitions of a task's nodes. Lengths, and the windows' costs, are scaled to integers."""

    def __init__(self, task: BlockInstance) -> None:
        self.labels, self.apart, joined, self._levels = tables(task.n)
        self.joined = np.array([joined[u, v] for u, v, _ in task.links])
        self.costs = scaled(window.cost for window in task.windows)
        lengths = scaled(length for _, _, length in task.links)
        self.never = sum(lengths) * (sum(self.costs) + 1) + 1
        self.lengths = np.array(lengths, np.int64 if self.never < 2**61 else object)
        self.alone = len(self.apart) - 1
        self._trees: dict[int, NDArray[Any]] = {}

    def relaxed(self, values: NDArray[Any], cost: int) -> NDArray[Any]:
        """For each partition the least of `values` after more links, each paid at this cost."""
        values, prices = values.copy(), self.lengths[:, None] * cost
        for level in self._levels:
            after = (values[self.joined[:, level]] + prices).min(axis=0)
            np.minimum(values[level], after, out=values[level])
        return values

    def tree(self, points: Sequence[int]) -> NDArray[Any]:
        """For each partition the least length that joins these points to node 0."""
        wanted = sum(1 << point for point in set(points))
        if wanted not in self._trees:
            missing = (self.apart & wanted != 0).astype(self.lengths.dtype)
            self._trees[wanted] = self.relaxed(missing * self.never, 1)
        return self._trees[wanted]
