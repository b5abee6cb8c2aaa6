"""The tree of a Hydra game, and a kill."""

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
    kill: int

    def to_json(self) -> dict[str, Any]:
        return {"kill": self.kill}


@dataclass(frozen=True)
class Setting(problem.Setting):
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
        """The tree before any kill."""
        return TreeBoard(self.metric)

    @classmethod
    def read(cls, data: Field) -> Self:
        metric = data.only("metric")["metric"]
        metric["kind"].one_of(["tree"])
        tree = Tree.read(metric)
        for edge, (_, _, weight) in zip(metric["edges"].items(), tree.edges, strict=True):
            if weight != 1:
                raise edge.error(f"every edge of a Hydra tree weighs 1, found {quote(weight)}")
        return cls(tree)

    def to_json(self) -> dict[str, Any]:
        return {"metric": self.metric.to_json()}

    def read_request(self, data: Field) -> Request:
        return Request(data.only("kill")["kill"].point(self.metric.n))

    def check(self, requests: Sequence[Request]) -> None:
        board = self.board
        for index, request in enumerate(requests):
            try:
                board = board.after(request.kill)
            except InputError as error:
                raise InputError(f"requests[{index}].kill: {error}") from None
