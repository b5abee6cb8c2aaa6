"""Smaller graphs and trees that are still graphs and trees."""

from collections.abc import Collection, Iterator

from arena.base.numbers import Number
from arena.model.metrics import Graph, Tree

# On more edges or points than this, they are not dropped one by one.
MAX_TRIES = 60


def pruned(
    metric: Graph | Tree, used: Collection[int], *, merge: bool
) -> tuple[Graph | Tree, dict[int, int]]:
    """Without unused dead ends, and the new number of each used point. Distances stay.

    With `merge`, edges of length 0 are contracted, and so are unused nodes with two edges.
    """
    around: dict[int, dict[int, Number]] = {node: {} for node in range(metric.n)}

    def link(u: int, v: int, length: Number) -> None:
        if u != v:
            around[u][v] = around[v][u] = min(length, around[u].get(v, length))

    def remove(node: int) -> dict[int, Number]:
        for other in around[node]:
            del around[other][node]
        return around.pop(node)

    for edge in metric.edges:
        link(*edge)
    # A tree keeps its root, so that a star or an HST stays one.
    home = {point: point for point in (*used, *([metric.root] if isinstance(metric, Tree) else []))}
    kept, stack = set(home), list(around)
    while stack:
        if (node := stack.pop()) not in around:
            continue
        twin = (
            next((v for v, length in around[node].items() if not length), None) if merge else None
        )
        if twin is not None:
            for other, length in remove(node).items():
                link(twin, other, length)
                stack.append(other)
            home = {point: twin if at == node else at for point, at in home.items()}
            kept = set(home.values())
        elif node not in kept and len(around[node]) <= 1 + merge:
            ends = remove(node)
            if len(ends) == 2:
                (u, first), (v, second) = ends.items()
                link(u, v, first + second)
            stack += ends

    new = {node: number for number, node in enumerate(around)}
    number = {point: new[at] for point, at in home.items()}
    if isinstance(metric, Graph):
        return Graph(
            (new[u], new[v], w) for u in new for v, w in around[u].items() if u < v
        ), number
    root = home[metric.root]
    edges = [(root, node, length) for node, length in around[root].items()]
    for above, node, _ in edges:
        edges += [(node, other, w) for other, w in around[node].items() if other != above]
    return Tree(new[root], ((new[u], new[v], length) for u, v, length in edges)), number


def thinned(graph: Graph) -> Iterator[Graph]:
    """The graph without each edge that it can spare and stay connected."""
    for gone in range(len(graph.edges)) if len(graph.edges) <= MAX_TRIES else ():
        edges = graph.edges[:gone] + graph.edges[gone + 1 :]
        reached = {0}
        while more := {end for e in edges if reached & {*e[:2]} for end in e[:2]} - reached:
            reached |= more
        if len(reached) == graph.n:
            yield Graph(edges)
