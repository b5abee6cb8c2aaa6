"""The setting and the requests of the Hydra game."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.model import problem
from arena.model.metrics import Tree
from arena.problems.hydra.board import TreeBoard


class Request(NamedTuple):
    """A request of the Hydra game: the adversary kills a node.

    Attributes:
        kill: The node that is killed. It must be alive, and not the last leaf that is not dead.

    Examples:
        >>> from arena.problems.hydra import Request
        >>> Request(kill=0).to_json()
        {'kill': 0}
    """

    kill: int

    def to_json(self) -> dict[str, Any]:
        """Return the request in the form that an instance file uses."""
        return {"kill": self.kill}


@dataclass(frozen=True)
class Setting(problem.Setting):
    """The tree on which the Hydra game is played.

    A player reads the tree through its `View`, and never sees this object. A bound may use the
    names `n` (nodes), `h` or `k` (the height), `L` (leaves) and `m` (kills).

    Attributes:
        metric: The rooted tree. Every edge has length 1.
        board: The state of the nodes before any kill.

    Examples:
        >>> import arena
        >>> tree = {"kind": "tree", "root": 0, "edges": [[0, 1, 1], [0, 2, 1]]}
        >>> setting = arena.Instance.from_json(
        ...     {"problem": "hydra", "setting": {"metric": tree}, "requests": []}
        ... ).setting
        >>> setting.metric.n, list(setting.board.walk_alive())
        (3, [0])
    """

    metric: Tree

    sizes_for_bounds = {
        "n": lambda setting, kills: setting.metric.n,
        "h": lambda setting, kills: setting.metric.level[setting.metric.root],
        "L": lambda setting, kills: len(setting.metric.leaves),
        "k": lambda setting, kills: setting.metric.level[setting.metric.root],
        "m": lambda setting, kills: len(kills),
    }

    @cached_property
    def board(self) -> TreeBoard:
        """The state of the nodes before any kill."""
        return TreeBoard(self.metric)

    @classmethod
    def read(cls, data: Field) -> Self:
        """Read a setting from its JSON form.

        Args:
            data: The value of the key `setting` in an instance file.

        Returns:
            The setting.

        Raises:
            InputError: If a key is missing, unknown or invalid.
        """
        metric = data.only("metric")["metric"]
        metric["kind"].one_of(["tree"])
        tree = Tree.read(metric)
        for edge, (_, _, weight) in zip(metric["edges"].items(), tree.edges, strict=True):
            if weight != 1:
                raise edge.error(f"every edge of a Hydra tree weighs 1, found {quote(weight)}")
        return cls(tree)

    def to_json(self) -> dict[str, Any]:
        """Return the setting in the form that an instance file uses."""
        return {"metric": self.metric.to_json()}

    def read_request(self, data: Field) -> Request:
        """Read one request from its JSON form.

        Args:
            data: One entry of the list `requests` in an instance file.

        Returns:
            The request.

        Raises:
            InputError: If the entry is not a valid request in this setting.
        """
        return Request(data.only("kill")["kill"].point(self.metric.n))

    def check(self, requests: Sequence[Request]) -> None:
        """Check that the kills are legal in this order.

        Args:
            requests: The kills.

        Raises:
            InputError: If one kills a node that is not alive, or the last leaf that is not dead.
        """
        board = self.board
        for index, request in enumerate(requests):
            try:
                board = board.after(request.kill)
            except InputError as error:
                raise InputError(f"requests[{index}].kill: {error}") from None
