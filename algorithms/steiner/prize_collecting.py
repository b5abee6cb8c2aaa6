"""A prize-collecting Steiner tree within 2 of the best, by growing moats."""

import heapq
from collections.abc import Mapping
from typing import NamedTuple

from algorithms.steiner.spanning import Distance, Edge, depth_first, points_of, steiner_tree, weight
from arena.base.numbers import ZERO, Number


def prize_collecting_tree(dist: Distance, root: int, penalty: Mapping[int, Number]) -> list[Edge]:
    """A tree at the root. Its cost is its weight plus the penalties of the points left out.

    It costs at most twice the best one, even if that branches at other points of the metric: the
    moats are a dual solution of the cut relaxation on the terminals, and half a tour around the
    best tree is a primal one. The cost may fall when penalties rise. O(p^2 log p) for p terminals.
    Goemans and Williamson 1995, with the strong pruning of Johnson, Minkoff and Phillips 2000.

    >>> dist, penalty = lambda a, b: Number(abs(a - b)), {2: Number(5), 9: Number(3)}
    >>> tree = prize_collecting_tree(dist, 0, penalty)
    >>> print(sorted(points_of(tree, 0)), total_cost(tree, 0, penalty))
    [0, 2] 5
    """
    forest = _grow_moats(dist, root, penalty)
    return steiner_tree(dist, root, _best_subtree(dist, forest, root, penalty))


def total_cost(tree: list[Edge], root: int, penalty: Mapping[int, Number]) -> Number:
    inside = points_of(tree, root)
    return weight(tree) + sum((penalty[point] for point in penalty if point not in inside), ZERO)


class _Moat(NamedTuple):
    """It grows around a cluster of points from `start` until their penalties are spent."""

    start: Number
    stop: Number
    rooted: bool = False

    def width(self, time: Number) -> Number:
        return min(time, self.stop) - self.start

    def left(self, time: Number) -> Number:
        return max(ZERO, self.stop - time)


def _grow_moats(dist: Distance, root: int, penalty: Mapping[int, Number]) -> list[Edge]:
    """The edges on which two moats meet, and merge into a new one."""
    points = [root, *(point for point in penalty if point != root)]
    moats: dict[int, _Moat] = {}
    # For two moats: the least part of an edge between them that no moat inside them covers.
    gaps: dict[int, dict[int, tuple[Number, Edge]]] = {}
    meetings: list[tuple[Number, int, int]] = []

    def add(name: int, moat: _Moat, gap_to: dict[int, tuple[Number, Edge]]) -> None:
        now = moat.start
        for other, (gap, _) in gap_to.items():
            gaps[other][name] = gap_to[other]
            rest = gap - moats[other].width(now)
            mine, theirs = moat.left(now), moats[other].left(now)
            if rest <= mine + theirs:
                # Both grow until one of them is spent, and then the other goes on alone.
                heapq.heappush(meetings, (now + rest - min(rest / 2, mine, theirs), other, name))
        moats[name], gaps[name] = moat, gap_to

    for name, point in enumerate(points):
        edges = [Edge(dist(other, point), other, point) for other in points[:name]]
        moat = _Moat(ZERO, penalty[point]) if name else _Moat(ZERO, ZERO, rooted=True)
        add(name, moat, {other: (edge.length, edge) for other, edge in enumerate(edges)})

    forest: list[Edge] = []
    while meetings:
        now, first, second = heapq.heappop(meetings)
        if first not in moats or second not in moats:
            continue
        pair = {name: moats.pop(name) for name in (first, second)}
        rooted = any(moat.rooted for moat in pair.values())
        left = ZERO if rooted else pair[first].left(now) + pair[second].left(now)
        widths = {name: moat.width(now) for name, moat in pair.items()}
        gap_to = {
            other: min((gaps[name][other][0] - widths[name], gaps[name][other][1]) for name in pair)
            for other in moats
        }
        add(len(points) + len(forest), _Moat(now, now + left, rooted), gap_to)
        forest.append(gaps[first][second][1])
    return forest


def _best_subtree(
    dist: Distance, forest: list[Edge], root: int, penalty: Mapping[int, Number]
) -> list[int]:
    """The points that stay when each branch is cut that saves less than it weighs."""
    saving, kept = {root: ZERO}, {root: [root]}
    for here, there in depth_first(forest, root):
        if there not in saving:
            saving[there], kept[there] = penalty[there], [there]
        elif (gain := saving[here] - dist(here, there)) >= 0:
            saving[there] += gain
            kept[there] += kept[here]
    return kept[root]
