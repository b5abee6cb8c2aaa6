"""Cheapest paths in a graph with weights on its nodes."""

from collections.abc import Container, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from arena.base.numbers import ZERO, Number
from arena.problems.node_steiner import Setting, View


class Way(NamedTuple):
    """A path that ends at `node`. `between` is the weight strictly between its ends."""

    node: int
    between: Number
    before: "Way | None"

    def nodes(self) -> Iterator[int]:
        """From the end back to the start."""
        way: Way | None = self
        while way is not None:
            yield way.node
            way = way.before


def ways(setting: Setting, start: int) -> Iterator[Way]:
    """A cheapest way to each other node that can be reached, nearest first (Dijkstra)."""
    seen, heap = {start}, [(ZERO, start, Way(start, ZERO, None))]
    while heap:
        through, node, way = heappop(heap)
        for other in setting.neighbours[node]:
            if other not in seen:
                seen.add(other)
                yield (onward := Way(other, through, way))
                heappush(heap, (through + setting.weights[other], other, onward))


def way_to(setting: Setting, start: int, goals: Container[int]) -> Way:
    return next(way for way in ways(setting, start) if way.node in goals)


def buy(view: View, way: Way) -> None:
    bought = view.bought
    for node in way.nodes():
        if node not in bought:
            view.buy(node)
