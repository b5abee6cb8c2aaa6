"""A 2-approximate prize-collecting Steiner tree, by the primal-dual method (moat growing)."""

import heapq
from collections.abc import Mapping
from typing import NamedTuple

from algorithms.steiner.spanning import Distance, Edge, depth_first, points_of, steiner_tree, weight
from arena.base.numbers import ZERO, Number


def prize_collecting_tree(dist: Distance, root: int, penalty: Mapping[int, Number]) -> list[Edge]:
    """Return a tree at the root that approximately minimizes `total_cost`.

    It costs at most twice as much as the optimal tree, even if that uses other points of the
    metric: the moats are a dual solution of the cut relaxation on the terminals, and half a tour
    around the optimal tree is a primal one. The cost may fall when penalties rise. It takes
    O(p^2 log p) time for p terminals. The method is that of Goemans and Williamson 1995, with the
    strong pruning of Johnson, Minkoff and Phillips 2000.

    >>> dist, penalty = lambda a, b: Number(abs(a - b)), {2: Number(5), 9: Number(3)}
    >>> tree = prize_collecting_tree(dist, 0, penalty)
    >>> print(sorted(points_of(tree, 0)), total_cost(tree, 0, penalty))
    [0, 2] 5
    """
    forest = _grow_moats(dist, root, penalty)
    return steiner_tree(dist, root, _best_subtree(dist, forest, root, penalty))


def total_cost(tree: list[Edge], root: int, penalty: Mapping[int, Number]) -> Number:
    """Return the tree's weight plus the penalties of the points that it leaves out."""
    inside = points_of(tree, root)
    return weight(tree) + sum((penalty[point] for point in penalty if point not in inside), ZERO)


class _Moat(NamedTuple):
    """The dual variable of a cluster of points.

    It grows at unit speed from time `start` until time `stop`, when the cluster's penalties are
    used up. A `rooted` cluster contains the root, and its moat does not grow.
    """

    start: Number
    stop: Number
    rooted: bool = False

    def width(self, time: Number) -> Number:
        return min(time, self.stop) - self.start

    def left(self, time: Number) -> Number:
        """Return for how much longer the moat grows after `time`."""
        return max(ZERO, self.stop - time)


def _grow_moats(dist: Distance, root: int, penalty: Mapping[int, Number]) -> list[Edge]:
    """Grow the moats, merging any two that meet. Return the edges on which they met."""
    points = [root, *(point for point in penalty if point != root)]
    moats: dict[int, _Moat] = {}
    # For two clusters: the least length of an edge between them that their inner moats leave
    # uncovered, and that edge.
    gaps: dict[int, dict[int, tuple[Number, Edge]]] = {}
    meetings: list[tuple[Number, int, int]] = []  # A heap of times, each with two moats that meet.

    def add(name: int, moat: _Moat, gap_to: dict[int, tuple[Number, Edge]]) -> None:
        """Add a moat, and schedule its meetings with the existing ones."""
        now = moat.start
        for other, (gap, _) in gap_to.items():
            gaps[other][name] = gap_to[other]
            rest = gap - moats[other].width(now)
            mine, theirs = moat.left(now), moats[other].left(now)
            if rest <= mine + theirs:
                # Both grow until one of them stops, and then the other continues alone.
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
    """Prune each branch that saves less in penalties than it weighs. Return the points left."""
    saving, kept = {root: ZERO}, {root: [root]}
    for here, there in depth_first(forest, root):
        if there not in saving:
            saving[there], kept[there] = penalty[there], [there]
        elif (gain := saving[here] - dist(here, there)) >= 0:
            saving[there] += gain
            kept[there] += kept[here]
    return kept[root]
