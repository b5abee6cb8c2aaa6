"""The rules of the node-weighted Steiner tree problem. Each node is paid once, terminals too."""

from collections.abc import Hashable
from typing import Self

from arena.model import view
from arena.model.referee import Action, Foul, Referee, check_index, plain
from arena.problems.node_steiner.model import Request, Setting
from arena.toolkit.covering.tables import Basket


class View(view.View):
    _referee: "NodeReferee"

    @property
    def setting(self) -> Setting:
        return self._referee.setting

    @property
    def request(self) -> Request:
        return self._referee.request

    @property
    def bought(self) -> frozenset[int]:
        return self._referee.position()

    @property
    def tree(self) -> frozenset[int]:
        """The bought nodes that bought nodes join to the first terminal, once that is bought."""
        return self._referee.tree.frozen()

    def buy(self, node: int) -> None:
        """Any node may be bought, whether or not it touches the tree."""
        self._game.act(("buy", plain(node)))


class Algorithm(view.Algorithm):
    """`on_event` is called for each request, repeats too. Afterwards it must be in the tree."""


class NodeReferee(Referee):
    view = View
    setting: Setting
    request: Request

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.bought: Basket[int] = Basket()
        self.tree: Basket[int] = Basket()
        self.root: int | None = None

    def arrive(self, request: Request) -> bool:
        self.request = request
        if self.root is None:
            self.root = request.at
        return True

    def apply(self, action: Action) -> None:
        if len(action) != 2 or action[0] != "buy":
            raise Foul(f"the only action is buy NODE, not {action}")
        node, neighbours = check_index(action[1], self.setting.n, "node"), self.setting.neighbours
        if not self.bought.add(node):
            return
        self.cost += self.setting.weights[node]
        joined = node == self.root or any(other in self.tree for other in neighbours[node])
        stack = [node] * joined
        while stack:
            if (node := stack.pop()) in self.bought and self.tree.add(node):
                stack += neighbours[node]

    def settle(self) -> None:
        if self.root is not None and (at := self.request.at) not in self.tree:
            cause = f"no bought path joins terminal {at} to the first one, node {self.root}"
            raise Foul(
                cause if at in self.bought else f"terminal {at} is not bought",
                "request never served",
            )

    def position(self) -> frozenset[int]:
        return self.bought.frozen()

    def key(self) -> Hashable:
        return self.position(), self.tree.frozen()

    def clone(self) -> Self:
        twin = super().clone()
        twin.bought, twin.tree = self.bought.copy(), self.tree.copy()
        return twin
