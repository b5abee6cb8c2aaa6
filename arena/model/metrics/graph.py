"""The shortest-path metric of a connected graph."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import Any, Self

from arena.base.fields import Field
from arena.base.numbers import ZERO, Mapper, Number
from arena.model.metrics.base import Edge, Metric, attachment_edges, read_edges, write_edges
from arena.model.metrics.matrix import distance_matrix


class Graph(Metric):
    """The shortest-path metric of a connected, undirected graph.

    The distances from a point are computed when they are first needed.

    Args:
        edges: Triples `(u, v, weight)`.

    Examples:
        >>> graph = Graph([(0, 1, Number(1)), (1, 2, Number(1)), (0, 2, Number(5))])
        >>> print(graph.dist(0, 2), graph.weight(0, 2), graph.path(0, 2))
        2 5 [0, 1, 2]
    """

    kind = "graph"

    def __init__(self, edges: Iterable[Edge]) -> None:
        self.edges = tuple(edges)
        self.n = 1 + max((max(u, v) for u, v, _ in self.edges), default=0)
        self._rows: dict[int, dict[int, Number]] = {}

    @cached_property
    def _network(self) -> Any:
        import networkx as nx

        network: nx.Graph[int] = nx.empty_graph(self.n)
        for u, v, weight in self.edges:
            if not network.has_edge(u, v) or weight < network[u][v]["weight"]:
                network.add_edge(u, v, weight=weight)
        return network

    def _row(self, source: int) -> dict[int, Number]:
        """Return the distances from `source`, in the order in which Dijkstra settles the points."""
        if source not in self._rows:
            import networkx as nx

            row: Any = nx.single_source_dijkstra_path_length(self._network, source)
            self._rows[source] = {point: ZERO + length for point, length in row.items()}
        return self._rows[source]

    def reached(self, source: int) -> Collection[int]:
        """Return the points that are connected to `source`."""
        return self._row(source).keys()

    def dist(self, a: int, b: int) -> Number:
        return self._rows[b][a] if b in self._rows else self._row(a)[b]

    def weight(self, u: int, v: int) -> Number | None:
        """Return the weight of the edge between two points.

        Args:
            u: One end.
            v: The other end.

        Returns:
            The least weight among the edges that join them, or None if there is no such edge.
        """
        edge = self._network[u].get(v)
        return None if edge is None else ZERO + edge["weight"]

    def path(self, a: int, b: int) -> list[int]:
        """Find a shortest path.

        Args:
            a: The first point.
            b: The last point.

        Returns:
            The points on the path, including both ends.
        """
        # Stepping to the neighbour that Dijkstra settled first cannot cycle on edges of weight 0.
        row, path = self._row(b), [a]
        settled = {point: place for place, point in enumerate(row)}
        while (here := path[-1]) != b:
            edges = self._network[here].items()
            nearer = (v for v, edge in edges if row[v] + edge["weight"] == row[here])
            path.append(min(nearer, key=settled.__getitem__))
        return path

    def restricted(self, points: Sequence[int]) -> Metric:
        return distance_matrix(self, points)

    def map_numbers(self, change: Mapper) -> Self:
        return type(self)([(u, v, change(weight)) for u, v, weight in self.edges])

    def conditions(self) -> Iterable[Number]:
        return (weight for _, _, weight in self.edges)

    def extended(self, part: Metric, anchor: int, offset: Number) -> Self:
        return type(self)([*self.edges, *attachment_edges(part, self.n, anchor, offset)])

    @classmethod
    def read(cls, data: Field) -> Self:
        metric = cls(read_edges(data.only("kind", "edges")["edges"]))
        for point in range(metric.n):
            if point not in metric.reached(0):
                raise data["edges"].error(
                    f"not connected: no path leads from 0 to {point}; add an edge"
                )
        return metric

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "edges": write_edges(self.edges)}
