"""The optimum on a few nodes where the windows nest: a DP over windows and partitions."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from arena.problems.steiner_leasing.blocks import BlockInstance, Purchase
from arena.problems.steiner_leasing.partitions import MAX_NODES, Lattice

# Windows * partitions * links. It takes about a second, and big integers are far slower.
_MAX_CELLS = 150_000_000
_BIG_INTEGERS = 15


def by_nesting(task: BlockInstance) -> list[Purchase] | None:
    """None if the task is too large. No lease may be free.

    A window's value, given what the longer leases have joined, is the best of leasing more links
    for it and leaving the rest to the windows inside.
    """
    windows = task.windows
    if task.n > MAX_NODES:
        return None
    lattice = Lattice(task)
    cells = len(windows) * lattice.joined.size
    if cells * (_BIG_INTEGERS if lattice.lengths.dtype == object else 1) > _MAX_CELLS:
        return None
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
            values[index] = lattice.tree(task.points[start:end]) * cost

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
