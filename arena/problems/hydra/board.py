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
    """A board never changes, and is compared by value. Its tree may be too large to build."""

    root: int
    size: int

    @abstractmethod
    def children(self, node: int) -> Sequence[int]: ...

    @abstractmethod
    def parent(self, node: int) -> int:
        """The root is its own parent."""

    @abstractmethod
    def level(self, node: int) -> int: ...

    @abstractmethod
    def dist(self, a: int, b: int) -> Number: ...

    @abstractmethod
    def is_alive(self, node: int) -> bool: ...

    @abstractmethod
    def is_dead(self, node: int) -> bool: ...

    @abstractmethod
    def rank(self, node: int) -> int:
        """The leaves at or below the node that are not dead."""

    @abstractmethod
    def count_alive(self, node: int) -> int:
        """The alive nodes at or below the node."""

    @abstractmethod
    def walk_alive(self) -> Iterator[int]:
        """The alive nodes in preorder."""


class AliveNodes(Sequence[int]):
    """The alive nodes in preorder, found only as they are asked for."""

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
        node, skip = board.root, range(len(self))[index]
        while board.is_dead(node):
            for child in board.children(node):
                if skip < board.count_alive(child):
                    node = child
                    break
                skip -= board.count_alive(child)
        return node


class TreeBoard(Board):
    """A board on a given tree. Sets of nodes are bits in preorder, where a subtree is a range."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.root, self.size = tree.root, tree.n
        self._place = {node: place for place, node in enumerate(tree.preorder)}
        self._width = [1] * tree.n
        for node in reversed(tree.preorder[1:]):
            self._width[tree.parent[node]] += self._width[node]
        self._alive = 1
        self._dead = 0
        leaves = "".join("0" if tree.children[node] else "1" for node in reversed(tree.preorder))
        self._living_leaves = int(leaves, 2)

    def after(self, kill: int) -> "TreeBoard":
        """The board after this kill."""
        bit = 1 << self._place[kill]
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
            board._alive |= 1 << self._place[child]
        return board

    @property
    def over(self) -> bool:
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
        return bool(self._alive >> self._place[node] & 1)

    def is_dead(self, node: int) -> bool:
        return bool(self._dead >> self._place[node] & 1)

    def _count_below(self, nodes: int, node: int) -> int:
        return (nodes >> self._place[node] & (1 << self._width[node]) - 1).bit_count()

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
