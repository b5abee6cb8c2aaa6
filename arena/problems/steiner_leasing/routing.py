"""Good solutions at any size: choose a way for each request, then the best permits of each link."""

import time
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from heapq import heappop, heappush

from arena.base.numbers import ZERO, Number
from arena.problems.steiner_leasing.blocks import BlockInstance, Purchase

# For each node of a tree but the root, the next node towards the root and the link to it.
Ways = dict[int, tuple[int, int]]


def shortest_ways(
    task: BlockInstance, usable: Container[int] | None = None
) -> tuple[dict[int, Number], Ways]:
    """The distances from the root and a tree of shortest ways, perhaps over only some links."""
    distance, ways = {0: ZERO}, Ways()
    _spread(task, [0], distance, ways, usable)
    return distance, ways


def _spread(
    task: BlockInstance,
    sources: Iterable[int],
    distance: dict[int, Number],
    ways: Ways,
    usable: Container[int] | None = None,
) -> None:
    heap = sorted((ZERO, node) for node in sources)
    while heap:
        far, node = heappop(heap)
        if far > distance[node]:
            continue
        for other, link, length in task.around[node]:
            nearer = other not in distance or far + length < distance[other]
            if nearer and (usable is None or link in usable):
                distance[other], ways[other] = far + length, (node, link)
                heappush(heap, (far + length, other))


def _steiner_ways(task: BlockInstance, points: Iterable[int]) -> Ways:
    """Add the nearest point to the tree, again and again (Takahashi and Matsuyama 1980)."""
    (distance, ways), left = shortest_ways(task), set(points)
    while left:
        left.remove(node := min(left, key=distance.__getitem__))
        added = []
        while distance[node]:
            added.append(node)
            distance[node], node = ZERO, ways[node][0]
        _spread(task, added, distance, ways)
    return ways


def along(task: BlockInstance, routes: Iterable[tuple[Sequence[int], Ways]]) -> list[Purchase]:
    """The cheapest leases if these runs of requests, which come in order, take these ways."""
    users = defaultdict(list)
    for places, ways in routes:
        for place in places:
            node = task.points[place]
            while node:
                node, link = ways[node]
                users[link].append(place)
    return [
        Purchase(link, place, kind)
        for link, places in users.items()
        for place, kind in task.permits(places)[1]
    ]


def by_shortest_ways(task: BlockInstance) -> list[Purchase]:
    return along(task, [(range(len(task.points)), shortest_ways(task)[1])])


def by_trees(task: BlockInstance, stop: float) -> Iterator[list[Purchase]]:
    """With one Steiner tree for all, and then with one for each period of each kind of lease."""
    count, seen = len(task.points), set()
    cuts = [[0], *([w.start for w in task.windows if w.kind == kind] for kind in _kinds(task))]
    for starts in (tuple(sorted({0, *cut})) for cut in cuts):
        if starts in seen:
            continue
        seen.add(starts)
        routes = []
        for start, end in zip(starts, (*starts[1:], count), strict=True):
            if time.monotonic() > stop:
                return
            routes.append((range(start, end), _steiner_ways(task, task.points[start:end])))
        yield along(task, routes)


def _kinds(task: BlockInstance) -> list[int]:
    kinds = {window.kind for window in task.windows}
    return sorted(kinds, key=lambda kind: -task.setting.leases[kind].duration)
