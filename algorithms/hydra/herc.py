"""HERC, the randomized player of the Hydra game (Schmidt 2021, section 5.2.1)."""

from collections.abc import Hashable
from typing import Any, Self

from arena.base.numbers import ZERO, Number
from arena.base.states import shallow
from arena.model.events import Signal
from arena.problems import hydra


class Herc(hydra.Algorithm):
    """Stand on each alive node with probability proportional to its rank.

    The rank of a node is the number of leaves below it that are not dead. On a tree of height h
    with L leaves, the expected cost is at most 4h H(L) + h, where H is the harmonic number. A move
    looks at the children of at most h nodes.

    References:
        Schmidt 2021, section 5.2.1 and Theorem 5.1.

    Examples:
        It pays 1 to reach a random leaf, and with probability 1/2 pays 2 to leave leaf 1.

        >>> import arena
        >>> tree = {"kind": "tree", "root": 0, "edges": [[0, 1, 1], [0, 2, 1]]}
        >>> setting = {"metric": tree}
        >>> requests = [{"kill": 0}, {"kill": 1}]
        >>> data = {"problem": "hydra", "setting": setting, "requests": requests}
        >>> result = arena.run(arena.Instance.from_json(data), "herc")
        >>> print(result.alg)
        2
    """

    # Tells the exact solver that the cost depends only on the order in which the leaves die.
    # Probability at an inner node later moves down by rank, so it travels as far as if it had gone
    # to the leaves at once. The rule also treats all children alike.
    _order_of_leaves_decides = True

    def on_event(self, view: hydra.View) -> None:
        # A killed inner node passes its probability to its children, a leaf to all alive nodes.
        node = view.position if view.children(view.position) else view.root
        while view.is_dead(node):
            children = view.children(node)
            node = view.coin.weighted(children, [view.rank(child) for child in children])
        view.move(node)

    def _closed_form_distribution(self, setting: hydra.Setting) -> "HercDistribution":
        return HercDistribution(setting)


class HercDistribution:
    """HERC's distribution and expected cost in closed form, in O(h) operations per kill."""

    def __init__(self, setting: hydra.Setting) -> None:
        self.tree = setting.metric
        self.board = setting.board
        self.cost = ZERO
        self.total_depth = 0  # The sum of depth times rank over the alive nodes.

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
        # The distance between two nodes is the sum of their depths, minus twice the number of edges
        # that their paths from the root share.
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
