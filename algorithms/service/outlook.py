"""An HST as a server sees it: each request lies in the relevant subtree of its major edge."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from algorithms.k_server.double_cover import Spot, seen_from
from arena.base.numbers import Number
from arena.model.metrics import Tree


class Outlook(NamedTuple):
    """`way[point]` runs from the point's major edge to the point, and is empty at the server.

    An edge is known by its end that is further from the server. Edges of length 0 are left out.
    """

    way: dict[int, tuple[int, ...]]
    length: dict[int, Number]


def outlook(tree: Tree, server: Spot, points: Iterable[int]) -> Outlook:
    """A server inside an edge splits it into two. O(h) for each point."""
    way, length = {}, {}
    for point in set(points):
        seen = seen_from(point, server, tree.dist) if server.along else None
        path, edges = tree.path(point, seen.end if seen else server.start), []
        left = seen.along if seen else tree.dist(point, server.start)
        for far, near in pairwise(path):
            if part := min(left, tree.weight[far if tree.parent[far] == near else near]):
                length[far], left = part, left - part
                edges.append(far)
        # Of two longest edges, `max` takes the one nearer the point.
        major = max(range(len(edges)), key=lambda place: length[edges[place]], default=0)
        way[point] = tuple(reversed(edges[: major + 1]))
    return Outlook(way, length)
