"""The lower bound for online Steiner trees on diamond graphs (Imase and Waxman 1991)."""

from collections.abc import Iterator
from itertools import count
from typing import Any

from adversaries.base import Adversary, own_setting
from arena.base.fields import Field
from arena.base.numbers import ONE, Number
from arena.engine.episode import Episode
from arena.model.metrics import Graph
from arena.problems import node_steiner, steiner_leasing
from arena.problems.steiner_leasing.rules import reach


class Diamond(Adversary):
    """In a diamond graph, keep requesting the midpoint that is further from the algorithm's tree.

    The graph starts as one edge from the root. Then, `depth` times, every edge is replaced by two
    parallel paths of two edges. The adversary requests the far end, and then one of the two
    midpoints of each segment of its path, level by level. All requests lie on one shortest path, so
    OPT is 2^depth. The greedy algorithm's ratio is 1 + depth/2 (Imase and Waxman 1991).

    There is one kind of lease, which outlasts the input, so this is the online Steiner tree
    problem.

    Args:
        depth: How many times the edges are replaced, from 0 to 7.
    """

    picks_any_time = True

    def __init__(self, depth: object = 3) -> None:
        self.depth = Field(depth, "depth").whole(0, 7)
        self.midpoints: dict[tuple[int, int], tuple[int, int]] = {}
        edges, fresh = [(0, 1)], count(2)
        for _ in range(self.depth):
            self.midpoints |= {edge: (next(fresh), next(fresh)) for edge in edges}
            halves = []
            for u, v in edges:
                for middle in self.midpoints[u, v]:
                    halves += [(u, middle), (middle, v)]
            edges = halves
        self.graph = Graph((u, v, ONE) for u, v in edges)

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options)
        permanent = steiner_leasing.Lease(Number(2 << self.depth), ONE)
        setting = steiner_leasing.Setting(self.graph, 0, (permanent,), "interval")
        return {"setting": setting, "requests": 2**self.depth}

    def request(self, episode: Episode, point: int) -> Any:
        """Return the next request, for this point of the graph."""
        return steiner_leasing.Request(Number(len(episode.requests)), point)

    def tree(self, episode: Episode, position: Any) -> set[int]:
        """Return the points of the graph that are connected in this position of the algorithm."""
        return reach(episode.setting, dict(position))

    def moves(self, episode: Episode) -> Iterator[Any]:
        def distance(point: int) -> Number:
            """Return the expected distance from the point to the algorithm's tree."""
            expected = Number(0)
            for position, chance in episode.distribution().items():
                tree = self.tree(episode, position)
                expected += chance * min(self.graph.dist(point, node) for node in tree)
            return expected

        yield self.request(episode, 1)
        path = [(0, 1)]
        for _ in range(self.depth):
            halves = []
            for u, v in path:
                middle = max(self.midpoints[u, v], key=distance)
                halves += [(u, middle), (middle, v)]
                yield self.request(episode, middle)
            path = halves


class NodeDiamond(Diamond):
    """Play the diamond construction with node weights: each edge becomes a node of weight 1.

    The original nodes have weight 0, and the first request is the root. As for `Diamond`, OPT is
    2^depth and the greedy algorithm's ratio is 1 + depth/2 (Imase and Waxman 1991).

    Args:
        depth: How many times the edges are replaced, from 0 to 7.
    """

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options)
        n, edges = self.graph.n, self.graph.edges
        halves = [[end, node] for node, (u, v, _) in enumerate(edges, n) for end in (u, v)]
        setting = {"weights": [0] * n + [1] * len(edges), "edges": halves}
        return {"setting": setting, "requests": 2**self.depth + 1}

    def request(self, episode: Episode, point: int) -> Any:
        return node_steiner.Request(point)

    def tree(self, episode: Episode, position: Any) -> set[int]:
        return {node for node in position if node < self.graph.n}

    def moves(self, episode: Episode) -> Iterator[Any]:
        yield self.request(episode, 0)
        yield from super().moves(episode)
