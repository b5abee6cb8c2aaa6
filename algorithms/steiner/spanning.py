"""A 2-approximate Steiner tree: the minimum spanning tree of the terminals alone."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from arena.base.numbers import ZERO, Number

Distance = Callable[[int, int], Number]


class Edge(NamedTuple):
    """An edge between the points `u` and `v`. A tree is a list of edges."""

    length: Number
    u: int
    v: int


def weight(tree: Iterable[Edge]) -> Number:
    return sum((edge.length for edge in tree), ZERO)


def points_of(tree: Iterable[Edge], root: int) -> set[int]:
    """Return the points of a tree. A tree without edges consists of its root."""
    return {root, *(point for edge in tree for point in (edge.u, edge.v))}


def steiner_tree(dist: Distance, root: int, terminals: Iterable[int]) -> list[Edge]:
    """Return a tree that joins the terminals to the root (Kou, Markowsky and Berman 1981).

    It weighs at most twice as much as the optimal tree, even if that uses other points of the
    metric. It takes O(p^2 log p) time for p terminals.

    >>> print(weight(steiner_tree(lambda a, b: Number(abs(a - b)), 4, [9, 1, 6])))
    8
    """
    tree: list[Edge] = []
    for terminal in terminals:
        tree = with_terminal(dist, root, tree, terminal)
    return tree


def with_terminal(dist: Distance, root: int, tree: list[Edge], terminal: int) -> list[Edge]:
    """Add a terminal to a result of `steiner_tree`, in O(p log p). The weight may decrease."""
    points = sorted(points_of(tree, root))
    if terminal in points:
        return tree
    leader = {point: point for point in (*points, terminal)}

    def find(point: int) -> int:
        while leader[point] != point:
            leader[point] = leader[leader[point]]
            point = leader[point]
        return point

    # Kruskal's algorithm. An edge between old points that is not in the old tree would be rejected
    # again, so only the old tree and the edges to the new terminal are candidates.
    candidates = [*tree, *(Edge(dist(point, terminal), point, terminal) for point in points)]
    kept = []
    for edge in sorted(candidates, key=lambda edge: edge.length):
        if find(edge.u) != find(edge.v):
            leader[find(edge.u)] = find(edge.v)
            kept.append(edge)
    return kept


def depth_first(tree: Iterable[Edge], root: int) -> Iterator[tuple[int, int]]:
    """Yield the steps of a tour from the root that takes each edge once in each direction.

    >>> list(depth_first([Edge(Number(1), 0, 1), Edge(Number(1), 2, 1)], 1))
    [(1, 0), (0, 1), (1, 2), (2, 1)]
    """
    unwalked: dict[int, set[int]] = defaultdict(set)
    for _, u, v in tree:
        unwalked[u].add(v)
        unwalked[v].add(u)
    path = [root]
    while unwalked[path[-1]] or len(path) > 1:
        here = path[-1]
        if unwalked[here]:
            path.append(min(unwalked[here]))
            unwalked[here].remove(path[-1])
            unwalked[path[-1]].remove(here)
        else:
            path.pop()
        yield here, path[-1]
