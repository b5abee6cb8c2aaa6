"""Finds the edges that an optimum needs to consider, and splits them into blocks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from heapq import nsmallest
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from arena.base.numbers import ONE, scaled
from arena.model.metrics import Graph, Line, Metric, Tree, Uniform
from arena.model.metrics.base import Edge
from arena.problems.steiner_leasing.blocks import Block
from arena.problems.steiner_leasing.model import Request, Setting

# With at most this many points, every pair is considered as an edge.
MAX_DENSE = 150
# With more, each requested point gets an edge to the root and to this many near ones.
_NEIGHBOURS = 6


class Network(NamedTuple):
    """The candidate edges. If it is not `complete`, an optimum might need an edge not listed."""

    edges: Sequence[Edge]
    complete: bool = True


class UnionFind(dict[int, int]):
    """Disjoint sets of points. A point that was never joined is a set of its own."""

    def find(self, point: int) -> int:
        while (up := self.get(point, point)) != point:
            self[point] = self.get(up, up)
            point = self[point]
        return point

    def join(self, a: int, b: int) -> None:
        self[self.find(a)] = self.find(b)


def network(setting: Setting, requests: Sequence[Request]) -> Network:
    """Return the candidate edges for an input.

    An edge is left out if another path between its ends is as short, since leasing that path
    instead is never worse.
    """
    metric, root = setting.metric, setting.root
    terminals = list(dict.fromkeys([root, *(request.at for request in requests)]))
    if isinstance(metric, Graph):
        return Network(metric.edges)
    if isinstance(metric, Line):
        return Network(
            _with_lengths(metric, pairwise(sorted(terminals, key=metric.points.__getitem__)))
        )
    if isinstance(metric, Tree):
        return Network(_with_lengths(metric, _branches(metric, set(terminals))))
    if isinstance(metric, Uniform):
        # An unrequested point can be merged into the root at no loss. If periods nest, the same
        # holds for all but one point of each component of the longest leases, and then for shorter
        # ones in turn. So in the interval model a star around the root is optimal.
        if setting.model == "standard" and len(terminals) <= MAX_DENSE:
            return Network(_with_lengths(metric, combinations(terminals, 2)))
        return Network([(root, point, ONE) for point in terminals[1:]], setting.model == "interval")
    if metric.n <= MAX_DENSE:
        return Network(direct_pairs(metric))
    return Network(_with_lengths(metric, _near_pairs(metric, terminals)), complete=False)


def _with_lengths(metric: Metric, pairs: Iterable[tuple[int, int]]) -> list[Edge]:
    return [(u, v, metric.dist(u, v)) for u, v in pairs]


def _branches(tree: Tree, terminals: set[int]) -> Iterator[tuple[int, int]]:
    """Yield the ends of each path of the tree that runs between terminals or branching nodes."""
    below: dict[int, list[int]] = defaultdict(list)
    for node in reversed(tree.preorder):
        ends = below.pop(node, [])
        if node in terminals or len(ends) > 1:
            yield from ((node, end) for end in ends)
            ends = [node]
        below[tree.parent[node]] += ends


@lru_cache(maxsize=32)
def direct_pairs(metric: Metric) -> tuple[Edge, ...]:
    """Return the edges between pairs of points that have no third point between them.

    Of several points at distance 0, the first represents all, and the others get an edge to it.
    """
    n = metric.n
    cells = scaled(metric.dist(a, b) for a in range(n) for b in range(n))
    table = np.array(cells, np.int64 if max(cells) < 2**61 else object).reshape(n, n)
    first = (table == 0).argmax(axis=1).tolist()
    kept = sorted(set(first))
    table = table[np.ix_(kept, kept)]
    # Count the points on shortest paths between each pair. The two ends always count.
    on_shortest_path = sum(
        (table[:, via, None] + table[via] == table for via in range(len(kept))), 0
    )
    pairs = [(kept[a], kept[b]) for a, b in np.argwhere(on_shortest_path == 2).tolist() if a < b]
    return tuple(_with_lengths(metric, pairs + [(f, p) for p, f in enumerate(first) if f != p]))


def _near_pairs(metric: Metric, terminals: list[int]) -> Iterator[tuple[int, int]]:
    """Yield pairs that join each terminal to the root and to its nearest recent terminals."""
    for place, point in enumerate(terminals[1:], 1):
        others = terminals[max(1, place - MAX_DENSE) : place]
        nearest = nsmallest(_NEIGHBOURS, ((metric.dist(point, other), other) for other in others))
        yield terminals[0], point
        yield from ((other, point) for _, other in nearest)


def blocks(edges: Sequence[Edge], root: int, requests: Sequence[Request]) -> list[Block]:
    """Return the bridges and 2-connected components that some request must cross.

    Every path from a given point to the root enters and leaves a block at the same two nodes, so
    each block is an independent problem. Points at distance 0 are treated as one node.
    """
    zero_distance = UnionFind()
    for u, v, length in edges:
        if not length:
            zero_distance.join(u, v)
    adjacent: dict[int, dict[int, Edge]] = defaultdict(dict)
    for edge in edges:
        u, v = (
            (zero_distance.find(edge[0]), zero_distance.find(edge[1]))
            if zero_distance
            else edge[:2]
        )
        if u != v and (v not in adjacent[u] or edge[2] < adjacent[u][v][2]):
            adjacent[u][v] = adjacent[v][u] = edge

    # Grow a breadth-first spanning tree, in which a node represents the edge above it. Each other
    # edge closes a cycle, whose tree edges all belong to one block.
    root = zero_distance.find(root)
    order, above, rank, same_block = [root], {root: root}, {root: 0}, UnionFind()
    for node in order:
        for other in adjacent[node]:
            if other not in rank:
                above[other], rank[other] = node, len(order)
                order.append(other)
            elif rank[other] < rank[node] and other != above[node]:
                a, b = node, other
                while a != b:
                    same_block.join(a, node)
                    a, b = (above[a], b) if rank[above[a]] > rank[b] else (b, above[a])

    found: dict[int, Block] = {}
    numbers: dict[int, dict[int, int]] = {}
    # For each node: the block towards the root, its number there, and the node where that ends.
    step_to_root: dict[int, tuple[Block, int, int]] = {}
    for node in order[1:]:
        if (name := same_block.find(node)) not in found:
            found[name], numbers[name] = Block([], [], [], []), {above[node]: 0}
        block, number = found[name], numbers[name]
        number[node] = len(number)
        for other, (u, v, length) in adjacent[node].items():
            if rank[other] < rank[node]:
                block.links.append((number[other], number[node], length))
                block.pairs.append((min(u, v), max(u, v)))
        step_to_root[node] = block, number[node], next(iter(number))
    for index, request in enumerate(requests):
        node = zero_distance.find(request.at)
        while node != root:
            block, entry, node = step_to_root[node]
            block.indices.append(index)
            block.points.append(entry)
    return [block for block in found.values() if block.indices]


def largest_block(setting: Setting, requests: Sequence[Request]) -> int:
    """Return the number of nodes in the largest block, which determines how slow OPT is."""
    parts = blocks(network(setting, requests).edges, setting.root, requests)
    return max((block.links[-1][1] + 1 for block in parts), default=0)
