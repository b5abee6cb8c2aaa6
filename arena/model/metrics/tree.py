"""The metric of a rooted tree. Inner nodes are points too."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

from arena.base.fields import Field
from arena.base.numbers import ZERO, Mapper, Number
from arena.model.metrics.base import Edge, Metric, hung, read_edges, write_edges
from arena.model.metrics.matrix import distance_matrix


class Tree(Metric):
    """Edges are (parent, child, weight). Children keep the order of their edges.

    `depth` counts the edges above a node, and `level` those on the longest way down from it.
    """

    kind = "tree"

    def __init__(self, root: int, edges: Iterable[Edge]) -> None:
        self.root = root
        self.edges = tuple(edges)
        self.n = len(self.edges) + 1
        below: list[list[tuple[int, Number]]] = [[] for _ in range(self.n)]
        for parent, child, weight in self.edges:
            below[parent].append((child, weight))
        self.children = tuple(tuple(child for child, _ in edges) for edges in below)

        parents, depth, self._from_root = [root] * self.n, [0] * self.n, [ZERO] * self.n
        order, stack = [], [root]
        while stack:
            order.append(node := stack.pop())
            for child, weight in reversed(below[node]):
                parents[child], depth[child] = node, depth[node] + 1
                self._from_root[child] = self._from_root[node] + weight
                stack.append(child)
        self.parent = tuple(parents)  # The root is its own parent.
        self.depth = tuple(depth)
        self.preorder = tuple(order)

    @cached_property
    def leaves(self) -> tuple[int, ...]:
        return tuple(node for node in self.preorder if not self.children[node])

    @cached_property
    def weight(self) -> tuple[Number, ...]:
        """Of the edge above each node. The root has 0."""
        above = {child: weight for _, child, weight in self.edges}
        return tuple(above.get(node, ZERO) for node in range(self.n))

    @cached_property
    def level(self) -> tuple[int, ...]:
        level = [0] * self.n
        for node in reversed(self.preorder[1:]):
            level[self.parent[node]] = max(level[self.parent[node]], level[node] + 1)
        return tuple(level)

    def path_to(self, node: int) -> list[int]:
        """The nodes from the root down to this one."""
        path = [node]
        while path[-1] != self.root:
            path.append(self.parent[path[-1]])
        return path[::-1]

    def path(self, a: int, b: int) -> list[int]:
        """The nodes from a to b."""
        up, down = [a], [b]
        while up[-1] != down[-1]:
            deeper = up if self.depth[up[-1]] >= self.depth[down[-1]] else down
            deeper.append(self.parent[deeper[-1]])
        return up + down[-2::-1]

    def edges_between(self, a: int, b: int) -> list[int]:
        """From a to b, each by its lower node."""
        return [u if self.parent[u] == v else v for u, v in pairwise(self.path(a, b))]

    def pruned(self, wanted: Iterable[int]) -> tuple["Tree", list[int]]:
        """The subtree that reaches these nodes from the root, and its nodes' old numbers."""
        keep = {self.root, *(node for end in wanted for node in self.path_to(end))}
        old = [node for node in self.preorder if node in keep]
        new = {node: number for number, node in enumerate(old)}
        return Tree(0, ((new[u], new[v], w) for u, v, w in self.edges if v in keep)), old

    def dist(self, a: int, b: int) -> Number:
        top, other = a, b
        while top != other:
            if self.depth[top] < self.depth[other]:
                top, other = other, top
            top = self.parent[top]
        return self._from_root[a] + self._from_root[b] - 2 * self._from_root[top]

    def restricted(self, points: Sequence[int]) -> Metric:
        return distance_matrix(self, points)

    def map_numbers(self, change: Mapper) -> Self:
        return type(self)(self.root, [(u, v, change(weight)) for u, v, weight in self.edges])

    def conditions(self) -> Iterable[Number]:
        return (weight for _, _, weight in self.edges)

    def extended(self, part: Metric, anchor: int, offset: Number) -> Self:
        if max(self.depth) <= 1:  # A star stays one, as the user may have asked for stars.
            weights = [abs(offset) + part.dist(0, point) for point in range(part.n)]
            rays = [(self.root, leaf, weight) for leaf, weight in enumerate(weights, self.n)]
            return type(self)(self.root, [*self.edges, *rays])
        return type(self)(self.root, [*self.edges, *hung(part, self.n, anchor, offset)])

    @classmethod
    def read(cls, data: Field) -> Self:
        edges = read_edges(data.only("kind", "root", "edges")["edges"])
        root = data["root"].point(len(edges) + 1)
        placed = {root}
        for edge, (_, child, _) in zip(data["edges"].items(), edges, strict=True):
            if child in placed:
                cause = "is the root" if child == root else "already has a parent"
                raise edge.error(f"node {child} {cause}; an edge is [parent, child, weight]")
            placed.add(child)
        tree = cls(root, edges)
        if cut_off := placed.difference(tree.preorder):
            raise data["edges"].error(
                f"a cycle cuts node {min(cut_off)} off from the root; hang it below the root"
            )
        return tree

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "root": self.root, "edges": write_edges(self.edges)}
