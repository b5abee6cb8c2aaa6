"""HERC (Schmidt 2021, section 5.2.1)."""

from collections.abc import Hashable
from typing import Any, Self

from arena.base.numbers import ZERO, Number
from arena.base.states import shallow
from arena.model.events import Signal
from arena.problems import hydra


class Herc(hydra.Algorithm):
    """Stand on each alive node with probability in proportion to its rank.

    On a tree of height h with L leaves its expected cost is at most 4h H(L) + h (Theorem 5.1).
    A move looks at the children of at most h nodes.
    """

    # Probability that waits at an inner node goes on down by rank, so it travels as far as if it
    # had gone to the leaves at once. Nothing here tells one child from another.
    _order_of_leaves_decides = True

    def on_event(self, view: hydra.View) -> None:
        # An inner node hands its probability to its children, and a leaf to all alive nodes.
        node = view.position if view.children(view.position) else view.root
        while view.is_dead(node):
            children = view.children(node)
            node = view.coin.weighted(children, [view.rank(child) for child in children])
        view.move(node)

    def _closed_form_distribution(self, setting: hydra.Setting) -> "HercDistribution":
        return HercDistribution(setting)


class HercDistribution:
    """HERC's distribution and expected cost, in O(h) operations a kill."""

    def __init__(self, setting: hydra.Setting) -> None:
        self.tree = setting.metric
        self.board = setting.board
        self.cost = ZERO
        self.total_depth = 0  # Of the alive nodes, each counted as often as its rank.

    def step(self, event: Any) -> None:
        if isinstance(event, Signal):
            return
        node, tree = event.kill, self.tree
        board = self.board = self.board.after(node)
        leaves = board.rank(tree.root)
        if tree.children[node]:
            self.cost += Number(board.rank(node), leaves)
            self.total_depth += board.rank(node)
            return
        # The way to another node is both depths, less twice the edges that they share.
        self.total_depth -= tree.depth[node]
        shared = sum(board.rank(ancestor) for ancestor in tree.path_to(node)[1:])
        travel = leaves * tree.depth[node] + self.total_depth - 2 * shared
        self.cost += Number(travel, (leaves + 1) * leaves)

    def distribution(self) -> dict[int, Number]:
        board = self.board
        leaves = board.rank(board.root)
        return {node: Number(board.rank(node), leaves) for node in board.walk_alive()}

    def key(self) -> Hashable:
        return self.board

    def clone(self) -> Self:
        return shallow(self)
