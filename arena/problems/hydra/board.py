"""The state of a Hydra tree: which nodes are asleep, alive and dead."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, overload

from arena.base.errors import InputError
from arena.base.numbers import Number
from arena.base.states import Shared, shallow
from arena.model.metrics import Tree


class Board(Shared, ABC):
    """A tree together with the state of each node.

    Boards are immutable and compare by value. The interface gives access node by node, so that an
    implementation need not build a tree that is too large.
    """

    root: int
    size: int

    @abstractmethod
    def children(self, node: int) -> Sequence[int]:
        """The children of the node, in order."""

    @abstractmethod
    def parent(self, node: int) -> int:
        """The parent of the node. The root is its own parent."""

    @abstractmethod
    def level(self, node: int) -> int:
        """The height of the node's subtree. A leaf has level 0."""

    @abstractmethod
    def dist(self, a: int, b: int) -> Number:
        """The number of edges between two nodes."""

    @abstractmethod
    def is_alive(self, node: int) -> bool:
        """Whether the node has not been killed, and is the root or has a dead parent."""

    @abstractmethod
    def is_dead(self, node: int) -> bool:
        """Whether the node has been killed."""

    @abstractmethod
    def rank(self, node: int) -> int:
        """The number of leaves at or below the node that are not dead."""

    @abstractmethod
    def count_alive(self, node: int) -> int:
        """The number of alive nodes at or below the node."""

    @abstractmethod
    def walk_alive(self) -> Iterator[int]:
        """Iterate over the alive nodes in preorder."""


class AliveNodes(Sequence[int]):
    """The alive nodes in preorder, as a lazy sequence."""

    def __init__(self, board: Board) -> None:
        self._board = board

    def __len__(self) -> int:
        return self._board.count_alive(self._board.root)

    def __iter__(self) -> Iterator[int]:
        return self._board.walk_alive()

    def __contains__(self, node: object) -> bool:
        board = self._board
        return isinstance(node, int) and 0 <= node < board.size and board.is_alive(node)

    @overload
    def __getitem__(self, index: int) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> list[int]: ...
    def __getitem__(self, index: int | slice) -> int | list[int]:
        if isinstance(index, slice):
            return [self[place] for place in range(len(self))[index]]
        if operator.index(index) == 0:
            return next(iter(self))
        board = self._board
        # Descend from the root, skipping the subtrees whose alive nodes all come earlier.
        node, skip = board.root, range(len(self))[index]
        while board.is_dead(node):
            for child in board.children(node):
                if skip < board.count_alive(child):
                    node = child
                    break
                skip -= board.count_alive(child)
        return node


class TreeBoard(Board):
    """A board on an explicit tree.

    A set of nodes is a bit mask in preorder, so that every subtree is a contiguous range of bits.
    """

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.root, self.size = tree.root, tree.n
        self._bit_of = {node: place for place, node in enumerate(tree.preorder)}
        self._subtree_size = [1] * tree.n
        for node in reversed(tree.preorder[1:]):
            self._subtree_size[tree.parent[node]] += self._subtree_size[node]
        self._alive = 1
        self._dead = 0
        leaves = "".join("0" if tree.children[node] else "1" for node in reversed(tree.preorder))
        self._living_leaves = int(leaves, 2)

    def after(self, kill: int) -> "TreeBoard":
        """Return the board after this node is killed. Raises InputError if it cannot be."""
        bit = 1 << self._bit_of[kill]
        if not self._alive & bit:
            state = "dead already" if self._dead & bit else "asleep until its parent is killed"
            raise InputError(f"node {kill} is {state}")
        if self._living_leaves == bit:
            raise InputError(f"node {kill} is the last leaf that is not dead, so the game is over")
        board = shallow(self)
        board._dead |= bit
        board._alive ^= bit
        board._living_leaves &= ~bit
        for child in self.tree.children[kill]:
            board._alive |= 1 << self._bit_of[child]
        return board

    @property
    def over(self) -> bool:
        """Whether the game is over: all nodes but one leaf are dead."""
        return self._dead.bit_count() == self.size - 1

    def children(self, node: int) -> Sequence[int]:
        return self.tree.children[node]

    def parent(self, node: int) -> int:
        return self.tree.parent[node]

    def level(self, node: int) -> int:
        return self.tree.level[node]

    def dist(self, a: int, b: int) -> Number:
        return self.tree.dist(a, b)

    def is_alive(self, node: int) -> bool:
        return bool(self._alive >> self._bit_of[node] & 1)

    def is_dead(self, node: int) -> bool:
        return bool(self._dead >> self._bit_of[node] & 1)

    def _count_below(self, nodes: int, node: int) -> int:
        """Count the members of the bit mask `nodes` that lie in the subtree of `node`."""
        subtree = (1 << self._subtree_size[node]) - 1
        return ((nodes >> self._bit_of[node]) & subtree).bit_count()

    def rank(self, node: int) -> int:
        return self._count_below(self._living_leaves, node)

    def count_alive(self, node: int) -> int:
        return self._count_below(self._alive, node)

    def walk_alive(self) -> Iterator[int]:
        rest = self._alive
        while rest:
            lowest = rest & -rest
            yield self.tree.preorder[lowest.bit_length() - 1]
            rest ^= lowest

    def __eq__(self, other: Any) -> bool:
        return type(other) is TreeBoard and (self._dead, self.tree) == (other._dead, other.tree)

    def __hash__(self) -> int:
        return hash(self._dead)
