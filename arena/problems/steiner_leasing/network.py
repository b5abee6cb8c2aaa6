"""The pairs that an optimum needs to consider, and their split into independent blocks."""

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

MAX_DENSE = 150  # The most points of which every pair is looked at.
_NEIGHBOURS = 6


class Network(NamedTuple):
    """Unless it is `complete`, pairs were left out that an optimum might lease."""

    edges: Sequence[Edge]
    complete: bool = True


class Groups(dict[int, int]):
    """Disjoint sets of points."""

    def find(self, point: int) -> int:
        while (up := self.get(point, point)) != point:
            self[point] = self.get(up, up)
            point = self[point]
        return point

    def join(self, a: int, b: int) -> None:
        self[self.find(a)] = self.find(b)


def network(setting: Setting, requests: Sequence[Request]) -> Network:
    """A pair is left out where a path is as short: leasing that instead is never worse."""
    metric, root = setting.metric, setting.root
    terminals = list(dict.fromkeys([root, *(request.at for request in requests)]))
    if isinstance(metric, Graph):
        return Network(metric.edges)
    if isinstance(metric, Line):
        return Network(
            _measured(metric, pairwise(sorted(terminals, key=metric.points.__getitem__)))
        )
    if isinstance(metric, Tree):
        return Network(_measured(metric, _branches(metric, set(terminals))))
    if isinstance(metric, Uniform):
        # An unrequested point can be merged into the root. Where periods nest, so can all but one
        # point of each component of the longest leases, and so on down, which leaves a star.
        if setting.model == "standard" and len(terminals) <= MAX_DENSE:
            return Network(_measured(metric, combinations(terminals, 2)))
        return Network([(root, point, ONE) for point in terminals[1:]], setting.model == "interval")
    if metric.n <= MAX_DENSE:
        return Network(direct_pairs(metric))
    return Network(_measured(metric, _near_pairs(metric, terminals)), complete=False)


def _measured(metric: Metric, pairs: Iterable[tuple[int, int]]) -> list[Edge]:
    return [(u, v, metric.dist(u, v)) for u, v in pairs]


def _branches(tree: Tree, terminals: set[int]) -> Iterator[tuple[int, int]]:
    """The stretches between terminals and forks."""
    below: dict[int, list[int]] = defaultdict(list)
    for node in reversed(tree.preorder):
        ends = below.pop(node, [])
        if node in terminals or len(ends) > 1:
            yield from ((node, end) for end in ends)
            ends = [node]
        below[tree.parent[node]] += ends


@lru_cache(maxsize=32)
def direct_pairs(metric: Metric) -> tuple[Edge, ...]:
    """Those with no point between them. Of points at distance 0, the first stands for all."""
    n = metric.n
    cells = scaled(metric.dist(a, b) for a in range(n) for b in range(n))
    table = np.array(cells, np.int64 if max(cells) < 2**61 else object).reshape(n, n)
    first = (table == 0).argmax(axis=1).tolist()
    kept = sorted(set(first))
    table = table[np.ix_(kept, kept)]
    # Either end of a pair lies on a shortest way too.
    on_the_way = sum((table[:, via, None] + table[via] == table for via in range(len(kept))), 0)
    pairs = [(kept[a], kept[b]) for a, b in np.argwhere(on_the_way == 2).tolist() if a < b]
    return tuple(_measured(metric, pairs + [(f, p) for p, f in enumerate(first) if f != p]))


def _near_pairs(metric: Metric, terminals: list[int]) -> Iterator[tuple[int, int]]:
    for place, point in enumerate(terminals[1:], 1):
        others = terminals[max(1, place - MAX_DENSE) : place]
        nearest = nsmallest(_NEIGHBOURS, ((metric.dist(point, other), other) for other in others))
        yield terminals[0], point
        yield from ((other, point) for _, other in nearest)


def blocks(edges: Sequence[Edge], root: int, requests: Sequence[Request]) -> list[Block]:
    """The bridges and 2-connected parts that some request must cross.

    Every way from a point to the root enters and leaves a block at the same two nodes, so each
    block is a problem of its own. Points at distance 0 are one node.
    """
    same = Groups()
    for u, v, length in edges:
        if not length:
            same.join(u, v)
    around: dict[int, dict[int, Edge]] = defaultdict(dict)
    for edge in edges:
        u, v = (same.find(edge[0]), same.find(edge[1])) if same else edge[:2]
        if u != v and (v not in around[u] or edge[2] < around[u][v][2]):
            around[u][v] = around[v][u] = edge

    # A node stands for the edge above it in a spanning tree. Each other edge closes a cycle.
    root = same.find(root)
    order, above, rank, together = [root], {root: root}, {root: 0}, Groups()
    for node in order:
        for other in around[node]:
            if other not in rank:
                above[other], rank[other] = node, len(order)
                order.append(other)
            elif rank[other] < rank[node] and other != above[node]:
                a, b = node, other
                while a != b:
                    together.join(a, node)
                    a, b = (above[a], b) if rank[above[a]] > rank[b] else (b, above[a])

    found: dict[int, Block] = {}
    numbers: dict[int, dict[int, int]] = {}
    way: dict[int, tuple[Block, int, int]] = {}
    for node in order[1:]:
        if (name := together.find(node)) not in found:
            found[name], numbers[name] = Block([], [], [], []), {above[node]: 0}
        block, number = found[name], numbers[name]
        number[node] = len(number)
        for other, (u, v, length) in around[node].items():
            if rank[other] < rank[node]:
                block.links.append((number[other], number[node], length))
                block.pairs.append((min(u, v), max(u, v)))
        way[node] = block, number[node], next(iter(number))
    for place, request in enumerate(requests):
        node = same.find(request.at)
        while node != root:
            block, entry, node = way[node]
            block.places.append(place)
            block.points.append(entry)
    return [block for block in found.values() if block.places]


def largest_block(setting: Setting, requests: Sequence[Request]) -> int:
    """The number of nodes on which the time of the optimum depends."""
    parts = blocks(network(setting, requests).edges, setting.root, requests)
    return max((block.links[-1][1] + 1 for block in parts), default=0)
