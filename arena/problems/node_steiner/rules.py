"""The rules of the node-weighted Steiner tree problem: the view, base class and referee."""

from collections.abc import Hashable
from typing import Self

from arena.model import view
from arena.model.referee import Action, Foul, Referee, check_index, plain
from arena.problems.node_steiner.model import Request, Setting
from arena.toolkit.covering.tables import GrowingSet


class View(view.View):
    """What an algorithm for the node-weighted Steiner tree problem sees and does.

    Attributes:
        setting: The graph and the weights of its nodes.
        request: The current request.
        bought: The nodes bought so far.
        tree: The bought nodes that are connected to the first terminal.
        coin: The source of randomness for a randomized algorithm.

    Examples:
        >>> import arena
        >>> from arena.problems.node_steiner import Algorithm
        >>> class BuyAll(Algorithm):
        ...     def on_event(self, view):
        ...         view.buy(view.request.at)
        ...         view.buy(2)
        ...         assert view.bought == {0, 2} and view.tree == {0}
        ...         view.buy(1)
        ...         assert view.tree == {0, 1, 2}
        >>> instance = arena.Instance.from_json({
        ...     "problem": "node-steiner",
        ...     "setting": {"weights": [0, 5, 0], "edges": [[0, 1], [1, 2]]},
        ...     "requests": [{"at": 0}],
        ... })
        >>> result = arena.run(instance, BuyAll)
        >>> print(result.alg, result.fault)
        5 None
    """

    _referee: "NodeReferee"

    @property
    def setting(self) -> Setting:
        """The graph and the weights of its nodes."""
        return self._referee.setting

    @property
    def request(self) -> Request:
        """The current request, whose node must end up in `tree`."""
        return self._referee.request

    @property
    def bought(self) -> frozenset[int]:
        """The nodes bought so far."""
        return self._referee.position()

    @property
    def tree(self) -> frozenset[int]:
        """The bought nodes that are connected to the first terminal through bought nodes.

        It is empty until the first terminal is bought.
        """
        return self._referee.tree.frozen()

    def buy(self, node: int) -> None:
        """Buy a node and pay its weight. Buying it again costs nothing.

        The node need not be adjacent to the tree. If there is no such node, the run ends with an
        "illegal action" fault.

        Args:
            node: The number of the node.
        """
        self._game.act(("buy", plain(node)))


class Algorithm(view.Algorithm):
    """The base class of algorithms for the online node-weighted Steiner tree problem.

    Define `on_event(self, view)`, which receives a `View` and is called for each request, including
    repeated ones. When it returns, the requested node must be in `view.tree`: bought, and connected
    to the first terminal through bought nodes.

    Examples:
        This algorithm buys nodes in order until the terminal is connected.

        >>> import arena
        >>> from arena.problems.node_steiner import Algorithm
        >>> class InOrder(Algorithm):
        ...     def on_event(self, view):
        ...         view.buy(view.request.at)
        ...         for node in range(view.setting.n):
        ...             if view.request.at not in view.tree:
        ...                 view.buy(node)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "node-steiner",
        ...     "setting": {"weights": [0, 5, 2, 0], "edges": [[0, 1], [1, 3], [0, 2], [2, 3]]},
        ...     "requests": [{"at": 0}, {"at": 3}],
        ... })
        >>> result = arena.run(instance, InOrder)
        >>> print(result.alg, result.opt)
        5 2
    """


class NodeReferee(Referee):
    """Charges each node once, terminals too, and checks that each terminal joins the tree."""

    view = View
    setting: Setting
    request: Request

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.bought: GrowingSet[int] = GrowingSet()
        self.tree: GrowingSet[int] = GrowingSet()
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
        if node == self.root or any(other in self.tree for other in neighbours[node]):
            self._extend_tree(node)

    def _extend_tree(self, start: int) -> None:
        """Add a node to the tree, with all bought nodes that become connected through it."""
        stack = [start]
        while stack:
            node = stack.pop()
            if node in self.bought and node not in self.tree:
                self.tree.add(node)
                stack += self.setting.neighbours[node]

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
