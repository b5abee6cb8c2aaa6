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
    """Ask for the points of one path, each time the midpoint further from the algorithm's tree.

    An edge is replaced `depth` times by two parallel paths of two edges. OPT is 2^depth, and the
    greedy algorithm's ratio 1 + depth/2.
    """

    picks_any_time = True

    def __init__(self, depth: object = 3) -> None:
        self.depth = Field(depth, "depth").whole(0, 7)
        self.midpoints: dict[tuple[int, int], tuple[int, int]] = {}
        edges, fresh = [(0, 1)], count(2)
        for _ in range(self.depth):
            self.midpoints |= {edge: (next(fresh), next(fresh)) for edge in edges}
            edges = [e for u, v in edges for w in self.midpoints[u, v] for e in ((u, w), (w, v))]
        self.graph = Graph((u, v, ONE) for u, v in edges)

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options)
        for_ever = steiner_leasing.Lease(Number(2 << self.depth), ONE)
        setting = steiner_leasing.Setting(self.graph, 0, (for_ever,), "interval")
        return {"setting": setting, "requests": 2**self.depth}

    def request(self, episode: Episode, point: int) -> Any:
        return steiner_leasing.Request(Number(len(episode.requests)), point)

    def tree(self, episode: Episode, position: Any) -> set[int]:
        return reach(episode.setting, dict(position))

    def moves(self, episode: Episode) -> Iterator[Any]:
        def distance(point: int) -> Number:
            """Expected, from the algorithm's tree."""
            return sum(
                chance * min(self.graph.dist(point, node) for node in self.tree(episode, position))
                for position, chance in episode.distribution().items()
            ) + Number(0)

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
    """The diamond with free nodes, and a node of weight 1 on each edge."""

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
