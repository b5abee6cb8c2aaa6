"""The tree of an aggregation input. Its requests are timed, and lie at leaves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.model import problem
from arena.model.clairvoyance import clairvoyance_json, read_clairvoyance
from arena.model.metrics import Tree
from arena.model.timed import TimedRequest as Request

__all__ = ["Request", "Setting"]

# The trees with one edge at the root, of depth 1 and of depth 2.
CLASSICS = ("tcp", "joint-replenishment")


@dataclass(frozen=True)
class Setting(problem.OnMetric):
    metric: Tree
    clairvoyant: bool = True

    shapes = "tree"
    sizes_for_bounds = {
        "n": lambda setting, requests: setting.metric.n,
        "m": lambda setting, requests: len(requests),
        "h": lambda setting, requests: max(setting.metric.depth),
    }

    @classmethod
    def read(cls, data: Field) -> Self:
        data.only("metric", "clairvoyant")["metric"]["kind"].one_of(["tree"])
        return cls(Tree.read(data["metric"]), read_clairvoyance(data))

    def to_json(self) -> dict[str, Any]:
        return {"metric": self.metric.to_json(), **clairvoyance_json(self.clairvoyant)}

    def read_request(self, data: Field) -> Request:
        request = Request.read(data, self.metric.n, waiting=True)
        if self.metric.children[request.at]:
            raise data["at"].error(f"node {request.at} is no leaf")
        return request

    def check(self, requests: Sequence[Request]) -> None:
        if any(self.metric.children[request.at] for request in requests):
            raise InputError("requests: each must lie at a leaf")

    def fits(self, shapes: object) -> bool:
        if shapes not in CLASSICS:
            return super().fits(shapes)
        tree = self.metric
        return len(tree.children[tree.root]) == 1 and max(tree.depth) <= 1 + CLASSICS.index(shapes)

    def trimmed(
        self, requests: Sequence[Request], *, merge: bool = False
    ) -> tuple[Self, list[Request]]:
        tree, old = self.metric.pruned(request.at for request in requests)
        return self.on(tree), [request._replace(at=old.index(request.at)) for request in requests]

    def smaller(self, requests: Sequence[Request]) -> Iterator[tuple[Self, list[Request]]]:
        yield self.trimmed(requests)
