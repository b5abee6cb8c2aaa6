"""Finds good solutions of any size: a path for each request, then optimal permits per link."""

import math
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from heapq import heappop, heappush

from arena.base.numbers import ZERO, Number
from arena.base.time_limits import solver_clock
from arena.problems.steiner_leasing.blocks import BlockInstance, Purchase

# A tree: for each node other than the root, its parent and the link to the parent.
Parents = dict[int, tuple[int, int]]


def shortest_paths(
    instance: BlockInstance, usable: Container[int] | None = None
) -> tuple[dict[int, Number], Parents]:
    """Return the distances from the root and a shortest-path tree, over the `usable` links.

    By default all links are usable.
    """
    distance, parents = {0: ZERO}, Parents()
    _dijkstra(instance, [0], distance, parents, usable)
    return distance, parents


def _dijkstra(
    instance: BlockInstance,
    sources: Iterable[int],
    distance: dict[int, Number],
    parents: Parents,
    usable: Container[int] | None = None,
) -> None:
    """Run Dijkstra's algorithm from the sources, and improve `distance` and `parents` in place."""
    heap = sorted((ZERO, node) for node in sources)
    while heap:
        reached, node = heappop(heap)
        if reached > distance[node]:
            continue
        for other, link, length in instance.adjacent[node]:
            nearer = other not in distance or reached + length < distance[other]
            if nearer and (usable is None or link in usable):
                distance[other], parents[other] = reached + length, (node, link)
                heappush(heap, (reached + length, other))


def _steiner_tree(instance: BlockInstance, points: Iterable[int]) -> Parents:
    """Grow a tree by repeatedly connecting the nearest point (Takahashi and Matsuyama 1980)."""
    distance, parents = shortest_paths(instance)
    remaining = set(points)
    while remaining:
        node = min(remaining, key=distance.__getitem__)
        remaining.remove(node)
        added = []
        while distance[node]:
            added.append(node)
            distance[node], node = ZERO, parents[node][0]
        _dijkstra(instance, added, distance, parents)
    return parents


def leases_along(
    instance: BlockInstance, routes: Iterable[tuple[Sequence[int], Parents]], stop: float = math.inf
) -> list[Purchase]:
    """Return the cheapest leases if every request follows a given tree to the root.

    Each route is a run of request indices and the tree that they use. The runs must be in order.
    The links that are reached after the time `stop` get leases that may not be the cheapest.
    """
    users = defaultdict(list)
    for indices, parents in routes:
        for index in indices:
            node = instance.points[index]
            while node != 0:
                node, link = parents[node]
                users[link].append(index)
    purchases = []
    for link, indices in users.items():
        is_late = solver_clock() > stop
        permits = _one_kind(instance, indices) if is_late else instance.permits(indices)[1]
        purchases += [Purchase(link, index, kind) for index, kind in permits]
    return purchases


def _one_kind(instance: BlockInstance, indices: Sequence[int]) -> list[tuple[int, int]]:
    """Cover these requests by leases of the first kind alone."""
    lease, permits, end = instance.setting.leases[0], [], None
    for index in indices:
        if end is None or instance.times[index] >= end:
            permits.append((index, 0))
            end = lease.end(instance.times[index], instance.setting.model)
    return permits


def by_shortest_paths(instance: BlockInstance, stop: float = math.inf) -> list[Purchase]:
    """Return the best solution in which every request takes a shortest path."""
    everything = range(len(instance.points))
    return leases_along(instance, [(everything, shortest_paths(instance)[1])], stop)


def by_trees(instance: BlockInstance, stop: float) -> Iterator[list[Purchase]]:
    """Yield solutions that route the requests along Steiner trees, until the time `stop`.

    The first uses one tree for all requests. Then, for each kind of lease, one solution uses a
    separate tree for each period of that kind.
    """
    count, seen = len(instance.points), set()
    cuts = [[0]]
    for kind in _kinds(instance):
        cuts.append([window.start for window in instance.windows if window.kind == kind])
    for cut in cuts:
        starts = tuple(sorted({0, *cut}))
        if starts in seen:
            continue
        seen.add(starts)
        routes = []
        for start, end in zip(starts, (*starts[1:], count), strict=True):
            if solver_clock() > stop:
                return
            routes.append((range(start, end), _steiner_tree(instance, instance.points[start:end])))
        yield leases_along(instance, routes, stop)


def _kinds(instance: BlockInstance) -> list[int]:
    """Return the kinds of lease that have a window, the longest first."""
    kinds = {window.kind for window in instance.windows}
    return sorted(kinds, key=lambda kind: -instance.setting.leases[kind].duration)
