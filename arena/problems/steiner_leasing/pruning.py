"""Removes nodes and edges from a graph or a tree, so that it remains a graph or a tree."""

from collections.abc import Collection, Iterator

from arena.base.numbers import Number
from arena.model.metrics import Graph, Tree
from arena.model.metrics.base import Edge

# Shrinking tries to drop single edges or points only if there are at most this many.
MAX_TRIES = 60


def pruned(
    metric: Graph | Tree, used: Collection[int], *, merge: bool
) -> tuple[Graph | Tree, dict[int, int]]:
    """Return the metric without unused dead ends, and the new number of each used point.

    Distances between used points do not change. With `merge`, edges of length 0 are contracted, and
    an unused node with two edges is replaced by one edge.
    """
    adjacent: dict[int, dict[int, Number]] = {node: {} for node in range(metric.n)}

    def link(u: int, v: int, length: Number) -> None:
        if u != v:
            adjacent[u][v] = adjacent[v][u] = min(length, adjacent[u].get(v, length))

    def remove(node: int) -> dict[int, Number]:
        for other in adjacent[node]:
            del adjacent[other][node]
        return adjacent.pop(node)

    for edge in metric.edges:
        link(*edge)
    # A tree keeps its root, so that a star or an HST stays one.
    merged_into = {point: point for point in used}
    if isinstance(metric, Tree):
        merged_into[metric.root] = metric.root
    max_degree = 2 if merge else 1
    kept, stack = set(merged_into), list(adjacent)
    while stack:
        if (node := stack.pop()) not in adjacent:
            continue
        twin = None
        if merge:
            twin = next((v for v, length in adjacent[node].items() if not length), None)
        if twin is not None:
            for other, length in remove(node).items():
                link(twin, other, length)
                stack.append(other)
            merged_into = {point: twin if at == node else at for point, at in merged_into.items()}
            kept = set(merged_into.values())
        elif node not in kept and len(adjacent[node]) <= max_degree:
            ends = remove(node)
            if len(ends) == 2:
                (u, first), (v, second) = ends.items()
                link(u, v, first + second)
            stack += ends

    new = {node: number for number, node in enumerate(adjacent)}
    number = {point: new[at] for point, at in merged_into.items()}
    if isinstance(metric, Graph):
        graph_edges = []
        for u in new:
            graph_edges += [(new[u], new[v], w) for v, w in adjacent[u].items() if u < v]
        return Graph(graph_edges), number
    root = merged_into[metric.root]
    edges = [(root, node, length) for node, length in adjacent[root].items()]
    for above, node, _ in edges:  # A breadth-first traversal: the list grows as it is read.
        edges += [(node, other, w) for other, w in adjacent[node].items() if other != above]
    return Tree(new[root], ((new[u], new[v], length) for u, v, length in edges)), number


def thinned(graph: Graph) -> Iterator[Graph]:
    """Yield each connected graph that results from removing one edge."""
    if len(graph.edges) > MAX_TRIES:
        return
    for gone in range(len(graph.edges)):
        edges = graph.edges[:gone] + graph.edges[gone + 1 :]
        if len(_component_of_node_0(edges)) == graph.n:
            yield Graph(edges)


def _component_of_node_0(edges: Collection[Edge]) -> set[int]:
    reached, size = {0}, 0
    while size < len(reached):
        size = len(reached)
        for u, v, _ in edges:
            if u in reached or v in reached:
                reached |= {u, v}
    return reached
