"""The major edge of each request, as seen from one server (Azar et al. 2017, section 2.1).

The major edge of a point is the longest edge on the path from the point to the server.
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from algorithms.k_server.double_cover import Spot, seen_from
from arena.base.numbers import Number
from arena.model.metrics import Tree


class MajorPaths(NamedTuple):
    """The paths from the major edges to the requested points, for one position of a server.

    An edge is named by its end that is further from the server. Edges of length 0 are left out.

    Attributes:
        path: For each point, the edges from its major edge to the point, the major edge first.
            The path is empty for a point at distance 0 from the server.
        length: The length of each edge between the points and the server.
    """

    path: dict[int, tuple[int, ...]]
    length: dict[int, Number]


def major_paths(tree: Tree, server: Spot, points: Iterable[int]) -> MajorPaths:
    """Find each point's major edge and the path from there, in O(h) per point at depth h.

    A server inside an edge splits that edge into two.
    """
    path, length = {}, {}
    for point in set(points):
        if server.along:
            _, towards, remaining = seen_from(point, server, tree.dist)
        else:
            towards, remaining = server.start, tree.dist(point, server.start)
        edges = []
        for far, near in pairwise(tree.path(point, towards)):
            lower_end = far if tree.parent[far] == near else near
            if part := min(remaining, tree.weight[lower_end]):
                length[far] = part
                remaining -= part
                edges.append(far)
        # Of two longest edges, `max` takes the one nearer the point, as the paper does.
        major = max(range(len(edges)), key=lambda place: length[edges[place]], default=0)
        path[point] = tuple(reversed(edges[: major + 1]))
    return MajorPaths(path, length)
