"""The rules of the Hydra game."""

from collections.abc import Hashable, Sequence
from typing import Any

from arena.base.numbers import Number
from arena.model import view
from arena.model.referee import Action, Foul, Referee, check_index, plain
from arena.problems.hydra.board import AliveNodes, Board
from arena.problems.hydra.model import Request


class View(view.View):
    """The tree is shown node by node, so that a player works where it is too large to build."""

    _referee: "HydraReferee"

    @property
    def position(self) -> int:
        return self._referee.node

    @property
    def request(self) -> Request:
        """The kill of the node where the player stood."""
        return self._referee.request

    @property
    def root(self) -> int:
        return self._referee.board.root

    @property
    def alive(self) -> Sequence[int]:
        """The alive nodes, in preorder."""
        return AliveNodes(self._referee.board)

    def is_alive(self, node: int) -> bool:
        return self._referee.board.is_alive(node)

    def is_dead(self, node: int) -> bool:
        return self._referee.board.is_dead(node)

    def children(self, node: int) -> Sequence[int]:
        return self._referee.board.children(node)

    def parent(self, node: int) -> int | None:
        return None if node == self.root else self._referee.board.parent(node)

    def level(self, node: int) -> int:
        """The height of the node's subtree. A leaf has level 0."""
        return self._referee.board.level(node)

    def rank(self, node: int) -> int:
        """The leaves at or below the node that are not dead."""
        return self._referee.board.rank(node)

    def dist(self, a: int, b: int) -> Number:
        return self._referee.board.dist(a, b)

    def move(self, node: int) -> None:
        """Go to an alive node, and pay the distance."""
        self._game.act(("move", plain(node)))


class Algorithm(view.Algorithm):
    """A Hydra player. `on_event` is called when its node has been killed, and it must move.

    It is not called for kills elsewhere. Moving early never saves anything, and this way the
    reduction from generalized k-server can make millions of kills at once.
    """


class HydraReferee(Referee):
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
