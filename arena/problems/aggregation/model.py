"""The tree of an aggregation input. Its requests are timed, and lie at leaves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

from arena import problem
from arena.errors import InputError
from arena.fields import Field
from arena.metrics import Tree
from arena.timed import TimedRequest as Request

__all__ = ["Request", "Setting"]


@dataclass(frozen=True)
class Setting(problem.OnMetric):
    metric: Tree

    shapes = "tree"
    sizes_for_bounds = {
        "n": lambda setting, requests: setting.metric.n,
        "m": lambda setting, requests: len(requests),
        "h": lambda setting, requests: max(setting.metric.depth),
    }

    @classmethod
    def read(cls, data: Field) -> Self:
        data.only("metric")["metric"]["kind"].one_of(["tree"])
        return cls(Tree.read(data["metric"]))

    def to_json(self) -> dict[str, Any]:
        return {"metric": self.metric.to_json()}

    def read_request(self, data: Field) -> Request:
        request = Request.read(data, self.metric.n, waiting=True)
        if self.metric.children[request.at]:
            raise data["at"].error(f"node {request.at} is no leaf")
        return request

    def check(self, requests: Sequence[Request]) -> None:
        if any(self.metric.children[request.at] for request in requests):
            raise InputError("requests: each must lie at a leaf")

    def trimmed(
        self, requests: Sequence[Request], *, merge: bool = False
    ) -> tuple[Self, list[Request]]:
        tree, old = self.metric.pruned(request.at for request in requests)
        return self.on(tree), [request._replace(at=old.index(request.at)) for request in requests]

    def smaller(self, requests: Sequence[Request]) -> Iterator[tuple[Self, list[Request]]]:
        yield self.trimmed(requests)
