"""The rules of the Hydra game."""

from collections.abc import Hashable, Sequence
from typing import Any

from arena.base.numbers import Number
from arena.model import view
from arena.model.referee import Action, Foul, Referee, check_index, plain
from arena.problems.hydra.board import AliveNodes, Board
from arena.problems.hydra.model import Request


class View(view.View):
    """What a Hydra player sees and does. It is the argument of `on_event`.

    The tree is shown node by node, so that a player also works on a tree that is too large to
    build. Nodes are integers. A node that is neither alive nor dead is asleep.

    Attributes:
        position: The node where the player stands.
        request: The kill that caused this call.
        root: The root of the tree.
        alive: The alive nodes, in preorder.
        coin: The source of randomness for a randomized algorithm.

    Examples:
        >>> import arena
        >>> from arena.problems.hydra import Algorithm
        >>> class Demo(Algorithm):
        ...     def on_event(self, view):
        ...         assert view.position == view.root and view.is_dead(view.root)
        ...         assert list(view.alive) == [1, 2]
        ...         assert (view.rank(2), view.level(2), view.parent(2)) == (2, 1, 0)
        ...         view.move(2)
        >>> edges = [[0, 1, 1], [0, 2, 1], [2, 3, 1], [2, 4, 1]]
        >>> instance = arena.Instance.from_json({
        ...     "problem": "hydra",
        ...     "setting": {"metric": {"kind": "tree", "root": 0, "edges": edges}},
        ...     "requests": [{"kill": 0}],
        ... })
        >>> print(arena.run(instance, Demo).alg)
        1
    """

    _referee: "HydraReferee"

    @property
    def position(self) -> int:
        """The node where the player stands."""
        return self._referee.node

    @property
    def request(self) -> Request:
        """The kill that caused this call. `request.kill` is the node where the player stood."""
        return self._referee.request

    @property
    def root(self) -> int:
        """The root of the tree."""
        return self._referee.board.root

    @property
    def alive(self) -> Sequence[int]:
        """The alive nodes, in preorder. The sequence is lazy: it finds them on demand."""
        return AliveNodes(self._referee.board)

    def is_alive(self, node: int) -> bool:
        """Tell whether a node is alive, so that the player may move to it.

        Args:
            node: A node of the tree.

        Returns:
            True if it has not been killed, and is the root or has a dead parent.
        """
        return self._referee.board.is_alive(node)

    def is_dead(self, node: int) -> bool:
        """Tell whether a node is dead.

        Args:
            node: A node of the tree.

        Returns:
            True if it has been killed.
        """
        return self._referee.board.is_dead(node)

    def children(self, node: int) -> Sequence[int]:
        """List the children of a node.

        Args:
            node: A node of the tree.

        Returns:
            Its children in order, whether asleep, alive or dead. A leaf has none.
        """
        return self._referee.board.children(node)

    def parent(self, node: int) -> int | None:
        """Return the parent of a node.

        Args:
            node: A node of the tree.

        Returns:
            Its parent, or None for the root.
        """
        return None if node == self.root else self._referee.board.parent(node)

    def level(self, node: int) -> int:
        """Return the level of a node.

        Args:
            node: A node of the tree.

        Returns:
            The height of its subtree. A leaf has level 0.
        """
        return self._referee.board.level(node)

    def rank(self, node: int) -> int:
        """Return the rank of a node.

        Args:
            node: A node of the tree.

        Returns:
            The number of leaves at or below it that are not dead.
        """
        return self._referee.board.rank(node)

    def dist(self, a: int, b: int) -> Number:
        """Return the distance between two nodes.

        Args:
            a: A node.
            b: Another node, or the same one.

        Returns:
            The number of edges on the path between them.
        """
        return self._referee.board.dist(a, b)

    def move(self, node: int) -> None:
        """Move to an alive node, and pay the distance.

        Args:
            node: The node to move to.

        Raises:
            Foul: If it is not an alive node. The run then ends with a fault.
        """
        self._game.act(("move", plain(node)))


class Algorithm(view.Algorithm):
    """The base class of Hydra players.

    Subclass it and define `on_event(self, view)`, which is called with a `View` when the player's
    node has been killed. It must then move to an alive node.

    It is not called when another node is killed. Moving early never saves anything, and this lets
    the reduction from generalized k-server make millions of kills at once.

    Examples:
        >>> import arena
        >>> from arena.problems.hydra import Algorithm
        >>> class Nearest(Algorithm):
        ...     def on_event(self, view):
        ...         view.move(min(view.alive, key=lambda node: view.dist(view.position, node)))
        >>> star = {"kind": "tree", "root": 0, "edges": [[0, 1, 1], [0, 2, 1], [0, 3, 1]]}
        >>> instance = arena.Instance.from_json({
        ...     "problem": "hydra",
        ...     "setting": {"metric": star},
        ...     "requests": [{"kill": 0}, {"kill": 1}, {"kill": 2}],
        ... })
        >>> print(arena.run(instance, Nearest).alg)
        5
    """


class HydraReferee(Referee):
    """Applies the kills, and checks and charges the player's moves."""

    view = View
    request: Request

    def __init__(self, setting: Any) -> None:
        super().__init__(setting)
        self.board: Board = setting.board
        self.node: int = self.board.root

    def arrive(self, request: Request) -> bool:
        self.request = request
        self.board = self.board.after(request.kill)  # type: ignore[attr-defined]
        return request.kill == self.node

    def apply(self, action: Action) -> None:
        match action:
            case ("move", target):
                target = check_index(target, self.board.size, "node")
            case _:
                raise Foul(f"the only action is move NODE, not {self.describe(action)}")
        if not self.board.is_alive(target):
            state = "dead" if self.board.is_dead(target) else "asleep"
            raise Foul(f"it moved to node {target}, which is {state}")
        self.cost += self.board.dist(self.node, target)
        self.node = target

    def settle(self) -> None:
        if not self.board.is_alive(self.node):
            raise Foul(f"it stayed on node {self.node}, which is dead", "request never served")

    def position(self) -> int:
        return self.node

    def key(self) -> Hashable:
        return self.node, self.board

    @staticmethod
    def describe(action: Action) -> str:
        return " ".join(map(str, (action[0], "to", *action[1:])))
