"""Cheapest paths in a graph with weights on its nodes."""

from collections.abc import Container, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from arena.base.numbers import ZERO, Number
from arena.problems.node_steiner import Setting, View


class Path(NamedTuple):
    """A path, as a linked list from its last node.

    Attributes:
        node: The last node.
        between: The total weight of the nodes strictly between its two ends.
        before: The path without its last node, or None if it has only one node.
    """

    node: int
    between: Number
    before: "Path | None"

    def nodes(self) -> Iterator[int]:
        """Yield the nodes from the end back to the start."""
        path: Path | None = self
        while path is not None:
            yield path.node
            path = path.before


def cheapest_paths(setting: Setting, start: int) -> Iterator[Path]:
    """Yield a cheapest path to each other reachable node, nearest first (Dijkstra)."""
    seen, heap = {start}, [(ZERO, start, Path(start, ZERO, None))]
    while heap:
        through, node, path = heappop(heap)
        for other in setting.neighbours[node]:
            if other not in seen:
                seen.add(other)
                onward = Path(other, through, path)
                yield onward
                heappush(heap, (through + setting.weights[other], other, onward))


def cheapest_path(setting: Setting, start: int, goals: Container[int]) -> Path:
    """Return a cheapest path from `start` to any other node in `goals`."""
    return next(path for path in cheapest_paths(setting, start) if path.node in goals)


def buy_path(view: View, path: Path) -> None:
    """Buy the nodes of the path that have not been bought yet."""
    bought = view.bought
    for node in path.nodes():
        if node not in bought:
            view.buy(node)
