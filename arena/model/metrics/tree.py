"""The metric of a rooted tree. Inner nodes are points too."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

from arena.base.fields import Field
from arena.base.numbers import ZERO, Mapper, Number
from arena.model.metrics.base import Edge, Metric, attachment_edges, read_edges, write_edges
from arena.model.metrics.matrix import distance_matrix


class Tree(Metric):
    """The metric of a weighted, rooted tree on the nodes 0 to `n - 1`.

    Args:
        root: The root node.
        edges: Triples `(parent, child, weight)`.

    Attributes:
        root: The root node.
        edges: The triples `(parent, child, weight)`.
        children: The children of each node, in the order of their edges.
        parent: The parent of each node. The root is its own parent.
        depth: For each node, the number of edges on its path from the root.
        preorder: All nodes, in depth-first order from the root.

    Examples:
        >>> tree = Tree(0, [(0, 1, Number(4)), (1, 2, Number(1)), (0, 3, Number(2))])
        >>> tree.leaves, tree.depth, tree.path(2, 3)
        ((2, 3), (0, 1, 2, 1), [2, 1, 0, 3])
        >>> print(tree.dist(2, 3))
        7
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
            node = stack.pop()
            order.append(node)
            for child, weight in reversed(below[node]):
                parents[child], depth[child] = node, depth[node] + 1
                self._from_root[child] = self._from_root[node] + weight
                stack.append(child)
        self.parent = tuple(parents)
        self.depth = tuple(depth)
        self.preorder = tuple(order)

    @cached_property
    def leaves(self) -> tuple[int, ...]:
        """The nodes without children, in preorder."""
        return tuple(node for node in self.preorder if not self.children[node])

    @cached_property
    def weight(self) -> tuple[Number, ...]:
        """For each node, the weight of the edge to its parent. The root has 0."""
        above = {child: weight for _, child, weight in self.edges}
        return tuple(above.get(node, ZERO) for node in range(self.n))

    @cached_property
    def level(self) -> tuple[int, ...]:
        """For each node, its height: the number of edges on the longest path down to a leaf."""
        level = [0] * self.n
        for node in reversed(self.preorder[1:]):
            level[self.parent[node]] = max(level[self.parent[node]], level[node] + 1)
        return tuple(level)

    def path_to(self, node: int) -> list[int]:
        """Return the path from the root to a node.

        Args:
            node: The last node.

        Returns:
            The nodes on the path, including both ends.
        """
        path = [node]
        while path[-1] != self.root:
            path.append(self.parent[path[-1]])
        return path[::-1]

    def path(self, a: int, b: int) -> list[int]:
        """Return the path between two nodes.

        Args:
            a: The first node.
            b: The last node.

        Returns:
            The nodes on the path, including both ends.
        """
        up, down = [a], [b]
        while up[-1] != down[-1]:
            deeper = up if self.depth[up[-1]] >= self.depth[down[-1]] else down
            deeper.append(self.parent[deeper[-1]])
        return up + down[-2::-1]

    def edges_between(self, a: int, b: int) -> list[int]:
        """Return the edges on the path between two nodes.

        Args:
            a: The first node.
            b: The last node.

        Returns:
            The edges in order from `a` to `b`. Each is identified by its child node.
        """
        return [u if self.parent[u] == v else v for u, v in pairwise(self.path(a, b))]

    def pruned(self, wanted: Iterable[int]) -> tuple["Tree", list[int]]:
        """Build the smallest subtree that contains the root and the given nodes.

        Args:
            wanted: The nodes to keep.

        Returns:
            The subtree, renumbered in preorder, and the original number of each of its nodes.
        """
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
        if max(self.depth) <= 1:  # Keep a star a star, as the user may have asked for stars.
            weights = [abs(offset) + part.dist(0, point) for point in range(part.n)]
            rays = [(self.root, leaf, weight) for leaf, weight in enumerate(weights, self.n)]
            return type(self)(self.root, [*self.edges, *rays])
        return type(self)(self.root, [*self.edges, *attachment_edges(part, self.n, anchor, offset)])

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
