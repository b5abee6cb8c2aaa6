"""Tables of the partitions into which leased links can group a few nodes."""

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
    """All partitions of n nodes, numbered by increasing count of groups.

    Attributes:
        labels: For each partition and node, the least node of its group.
        apart: For each partition, a bit set of the nodes that are not in the group of node 0.
        joined: For each pair of nodes and each partition, the result of merging their groups.
        levels: The ranges of the partitions with 2 groups, 3 groups, and so on.
    """

    labels: NDArray[np.int8]
    apart: NDArray[np.int64]
    joined: dict[tuple[int, int], NDArray[np.intp]]
    levels: list[slice]


@cache
def tables(n: int) -> Tables:
    """Return the tables for n nodes."""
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
    """The partitions of a subproblem's nodes, with lengths and costs scaled to integers.

    Attributes:
        labels: As in `Tables`.
        apart: As in `Tables`.
        joined: `joined[link, partition]` is the partition after leasing the link.
        costs: The cost of each window.
        lengths: The length of each link.
        never: A cost above that of any solution.
        alone: The last partition, in which each node is a group of its own.
    """

    def __init__(self, instance: BlockInstance) -> None:
        self.labels, self.apart, joined, self._levels = tables(instance.n)
        self.joined = np.array([joined[u, v] for u, v, _ in instance.links])
        self.costs = scaled(window.cost for window in instance.windows)
        lengths = scaled(length for _, _, length in instance.links)
        self.never = sum(lengths) * (sum(self.costs) + 1) + 1
        self.lengths = np.array(lengths, np.int64 if self.never < 2**61 else object)
        self.alone = len(self.apart) - 1
        self._trees: dict[int, NDArray[Any]] = {}

    def relaxed(self, values: NDArray[Any], cost: int) -> NDArray[Any]:
        """For each partition, minimize the price of more links plus `values` of the result.

        A link's price is its length times `cost`.
        """
        values, prices = values.copy(), self.lengths[:, None] * cost
        for level in self._levels:
            after = (values[self.joined[:, level]] + prices).min(axis=0)
            np.minimum(values[level], after, out=values[level])
        return values

    def tree(self, points: Sequence[int]) -> NDArray[Any]:
        """Return for each partition the least length of links that joins these points to node 0."""
        wanted = sum(1 << point for point in set(points))
        if wanted not in self._trees:
            missing = (self.apart & wanted != 0).astype(self.lengths.dtype)
            self._trees[wanted] = self.relaxed(missing * self.never, 1)
        return self._trees[wanted]
