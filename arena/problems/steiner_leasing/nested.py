"""Solves a subproblem with few nodes and nested windows exactly, by dynamic programming."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from arena.problems.steiner_leasing.blocks import BlockInstance, Purchase
from arena.problems.steiner_leasing.partitions import MAX_NODES, Lattice

# The limit on windows * partitions * links. The DP then takes about a second.
_MAX_CELLS = 150_000_000
# How many times slower a cell is on integers that do not fit in int64.
_BIG_INTEGERS = 15


def by_nesting(instance: BlockInstance) -> list[Purchase] | None:
    """Return an optimal solution, or None if the subproblem is too large. No lease may be free.

    The DP has a value for each window and each partition of the nodes into the components that
    longer leases have formed. It is the least cost of leasing more links for this window, plus the
    values of the windows directly inside it.
    """
    windows = instance.windows
    if instance.n > MAX_NODES:
        return None
    lattice = Lattice(instance)
    cells = len(windows) * lattice.joined.size
    if lattice.lengths.dtype == object:
        cells *= _BIG_INTEGERS
    if cells > _MAX_CELLS:
        return None

    # The windows directly inside each window.
    inside: list[list[int]] = [[] for _ in windows]
    outer: list[int] = []
    for index, window in enumerate(windows):
        while outer and windows[outer[-1]].end <= window.start:
            outer.pop()
        if outer:
            inside[outer[-1]].append(index)
        outer.append(index)

    # The cheapest kind covers every request, so inner windows, if there are any, leave no gap.
    values: dict[int, NDArray[Any]] = {}
    for index in reversed(range(len(windows))):
        cost, (start, end, _, _) = lattice.costs[index], windows[index]
        if inside[index]:
            values[index] = lattice.relaxed(np.sum([values[i] for i in inside[index]], 0), cost)
        else:
            values[index] = lattice.tree(instance.points[start:end]) * cost

    # Trace the solution back, from the outermost window with nothing leased.
    purchases, stack = [], [(0, lattice.alone)]
    while stack:
        index, partition = stack.pop()
        value, window = values[index], windows[index]
        prices = lattice.lengths * lattice.costs[index]
        while value[partition] != sum(values[i][partition] for i in inside[index]):
            link = int((value[lattice.joined[:, partition]] + prices == value[partition]).argmax())
            purchases.append(Purchase(link, window.start, window.kind))
            partition = lattice.joined[link, partition]
        stack += [(i, partition) for i in inside[index]]
    return purchases
