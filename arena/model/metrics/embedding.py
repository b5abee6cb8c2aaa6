"""Hierarchically separated trees, and the random embedding of any metric in one.

The embedding is that of Fakcharoenphol, Rao and Talwar (FRT), compressed along heavy paths.
"""

from dataclasses import dataclass
from itertools import combinations, pairwise

from arena.base.errors import Unsupported
from arena.base.numbers import ONE, ZERO, Number, power_below
from arena.base.states import Shared
from arena.model.coin import Coin
from arena.model.metrics import Line, Metric, Tree, Uniform
from arena.model.metrics.base import Edge

MAX_STAR, MAX_EMBEDDED = 1_000_000, 20_000


def is_hst(metric: Metric) -> bool:
    """Whether it is a tree in which each edge weighs at least twice any edge below it."""
    if not isinstance(metric, Tree):
        return False
    return all(up == metric.root or metric.weight[up] >= 2 * w for up, _, w in metric.edges)


@dataclass(frozen=True)
class Embedding(Shared):
    """The metric's points keep their numbers, as leaves. Node u stands at the point `home[u]`."""

    tree: Tree
    home: tuple[int, ...]


def as_tree(metric: Metric) -> Tree | None:
    """The same distances as a tree, where the kind of metric allows it. It may add a centre."""
    if isinstance(metric, Line):
        order = sorted(range(metric.n), key=metric.points.__getitem__)
        return Tree(order[0], ((a, b, metric.dist(a, b)) for a, b in pairwise(order)))
    if isinstance(metric, Uniform):
        _check_size(metric, MAX_STAR)
        return Tree(metric.n, ((metric.n, leaf, ONE / 2) for leaf in range(metric.n)))
    return metric if isinstance(metric, Tree) else None


def _check_size(metric: Metric, most: int) -> None:
    if metric.n > most:
        raise Unsupported(f"a tree is built for at most {most:,} points, not for {metric.n:,}")


def frt_tree(metric: Metric, coin: Coin) -> Embedding:
    """An HST that never shortens a distance, and stretches each by 16 H(n) at most in expectation.

    A radius is drawn from [1, 2) and an order of the points. At each scale, each point joins the
    first in that order within the radius times the scale. O(n^2) for each scale.
    """
    _check_size(metric, MAX_EMBEDDED)
    points, dist = range(metric.n), metric.dist
    lengths = {dist(a, b) for a, b in combinations(points, 2)} - {ZERO}
    # Radii between the same two distances give one tree, so the coin has finitely many sides.
    marks = sorted({ONE, Number(2), *(length / power_below(length) for length in lengths)})
    radius = coin.weighted(marks[:-1], [high - low for low, high in pairwise(marks)])
    order = coin.shuffled(points)

    edges: list[Edge] = []
    home = list(points)

    def node_for(cluster: list[int], scale: Number) -> int:
        """The cluster lies within `scale` of some centre."""
        if len(cluster) == 1:
            return cluster[0]
        parts = [[point] for point in cluster]
        weight = ZERO
        if any(dist(cluster[0], point) for point in cluster):
            parts = [cluster]
        while len(parts) == 1:
            weight, scale = scale, scale / 2
            centres = [next(c for c in order if dist(c, p) <= radius * scale / 2) for p in cluster]
            parts = [
                [point for point, its in zip(cluster, centres, strict=True) if its == centre]
                for centre in dict.fromkeys(centres)
            ]
        node = len(home)
        home.append(cluster[0])
        for part in parts:
            edges.append((node, node_for(part, scale), weight))
        return node

    root = node_for(list(points), 4 * power_below(max(lengths, default=ONE)))
    return Embedding(Tree(root, edges), tuple(home))


def compress(embedding: Embedding) -> Embedding:
    """An HST of depth at most log2(n), with at most twice the stretch.

    A child with more than half its parent's leaves merges into the parent. Of two ways that part at
    a node, one keeps its first edge, so doubling the weights keeps every distance covered, between
    the homes of inner nodes too.
    """
    tree, points = embedding.tree, len(embedding.tree.leaves)
    leaves = dict.fromkeys(tree.leaves, 1)
    for node in reversed(tree.preorder[1:]):
        leaves[tree.parent[node]] = leaves.get(tree.parent[node], 0) + leaves[node]

    number: dict[int, int] = {}
    edges, home = [], list(range(points))
    for node in tree.preorder:
        parent = tree.parent[node]
        if node != tree.root and 2 * leaves[node] > leaves[parent]:
            number[node] = number[parent]
            home[number[node]] = embedding.home[node]  # The innermost cluster gives the home.
            continue
        number[node] = len(home) if tree.children[node] else node
        home += [embedding.home[node]] * bool(tree.children[node])
        if node != tree.root:
            edges.append((number[parent], number[node], 2 * tree.weight[node]))
    return Embedding(Tree(number[tree.root], edges), tuple(home))


def embed(metric: Metric, coin: Coin) -> Embedding:
    """A random HST of depth at most log2(n), whose expected stretch is at most 32 H(n)."""
    return compress(frt_tree(metric, coin))
