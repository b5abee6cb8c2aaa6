"""Hierarchically separated trees (HSTs), and the random embedding of any metric into one.

The embedding is that of Fakcharoenphol, Rao and Talwar (FRT), compressed along heavy paths. The
stretch of a pair of points is their distance in the tree over their distance in the metric.
"""

from dataclasses import dataclass
from itertools import combinations, pairwise

from arena.base.errors import Unsupported
from arena.base.numbers import ONE, ZERO, Number, power_below
from arena.base.states import Shared
from arena.model.coin import Coin
from arena.model.metrics import Line, Metric, Tree, Uniform
from arena.model.metrics.base import Edge

MAX_STAR = 1_000_000  # The most points of a uniform metric that `as_tree` converts.
MAX_EMBEDDED = 20_000  # The most points that `frt_tree` embeds.


def is_hst(metric: Metric) -> bool:
    """Whether it is a tree in which each edge weighs at least twice any edge below it."""
    if not isinstance(metric, Tree):
        return False
    return all(up == metric.root or metric.weight[up] >= 2 * w for up, _, w in metric.edges)


@dataclass(frozen=True)
class Embedding(Shared):
    """A tree whose leaves are the points of a metric, under the same numbers.

    `home[u]` is the point of the metric that represents the tree's node u.
    """

    tree: Tree
    home: tuple[int, ...]


def as_tree(metric: Metric) -> Tree | None:
    """Return a tree with the same distances for a line, a tree or a uniform metric, or else None.

    A uniform metric becomes a star, whose centre is a new node.
    """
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
    """Draw an HST that shortens no distance, and has an expected stretch of at most 16 H(n).

    It draws a radius from [1, 2) and a random order of the points. At each scale, a point joins the
    cluster of the first point in that order that lies within the radius times the scale. Each scale
    takes O(n^2) time.
    """
    _check_size(metric, MAX_EMBEDDED)
    points, dist = range(metric.n), metric.dist
    lengths = {dist(a, b) for a, b in combinations(points, 2)} - {ZERO}
    # The tree changes only where the radius, times a power of two, crosses a distance. So it is
    # enough to choose among the intervals between those breakpoints, which are finitely many.
    breakpoints = sorted({ONE, Number(2), *(length / power_below(length) for length in lengths)})
    radius = coin.weighted(breakpoints[:-1], [high - low for low, high in pairwise(breakpoints)])
    order = coin.shuffled(points)

    edges: list[Edge] = []
    home = list(points)

    def build_subtree(cluster: list[int], scale: Number) -> int:
        """Build the subtree of a cluster within `scale` of some centre, and return its root."""
        if len(cluster) == 1:
            return cluster[0]
        weight = ZERO
        if any(dist(cluster[0], point) for point in cluster):
            parts = [cluster]
        else:
            parts = [[point] for point in cluster]  # No scale separates points at distance 0.
        while len(parts) == 1:
            weight, scale = scale, scale / 2
            centres = [next(c for c in order if dist(c, p) <= radius * scale / 2) for p in cluster]
            parts = [
                [point for point, chosen in zip(cluster, centres, strict=True) if chosen == centre]
                for centre in dict.fromkeys(centres)
            ]
        node = len(home)
        home.append(cluster[0])
        for part in parts:
            edges.append((node, build_subtree(part, scale), weight))
        return node

    root = build_subtree(list(points), 4 * power_below(max(lengths, default=ONE)))
    return Embedding(Tree(root, edges), tuple(home))


def compress(embedding: Embedding) -> Embedding:
    """Compress an HST to depth at most log2(n), at most doubling the stretch.

    A child with more than half of its parent's leaves is merged into the parent. Of two paths that
    diverge at a node, at least one keeps its first edge. Doubling all weights therefore ensures
    that no distance is shortened, even between the homes of inner nodes.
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
        if tree.children[node]:
            number[node] = len(home)
            home.append(embedding.home[node])
        else:
            number[node] = node
        if node != tree.root:
            edges.append((number[parent], number[node], 2 * tree.weight[node]))
    return Embedding(Tree(number[tree.root], edges), tuple(home))


def embed(metric: Metric, coin: Coin) -> Embedding:
    """Draw an HST of depth at most log2(n), whose expected stretch is at most 32 H(n)."""
    return compress(frt_tree(metric, coin))
