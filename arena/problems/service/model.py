"""The metric and start of a service input. Its requests are timed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from arena.base.fields import Field
from arena.model.clairvoyance import clairvoyance_json, read_clairvoyance
from arena.model.metrics import Tree
from arena.model.timed import TimedRequest as Request
from arena.problems.k_server import model

__all__ = ["Request", "Setting"]


@dataclass(frozen=True)
class Setting(model.Servers):
    clairvoyant: bool = True

    sizes_for_bounds = {
        **model.Servers.sizes_for_bounds,
        "h": lambda setting, requests: max(getattr(setting.metric, "depth", [0])),
    }

    @classmethod
    def read(cls, data: Field) -> Self:
        data.only("metric", "servers", "clairvoyant")
        return cls(*model.read_servers(data), read_clairvoyance(data))

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | clairvoyance_json(self.clairvoyant)

    def read_request(self, data: Field) -> Request:
        return Request.read(data, self.metric.n, waiting=True)

    def trimmed(self, requests: Sequence[Any], *, merge: bool = False) -> tuple[Self, list[Any]]:
        """A tree stays one, since algorithms for trees use its inner nodes."""
        if merge or not isinstance(self.metric, Tree):
            return super().trimmed(requests, merge=merge)
        tree, old = self.metric.pruned([*self.servers, *(request.at for request in requests)])
        setting = self.on(tree).with_own_points([old.index(start) for start in self.servers])
        return setting, [request._replace(at=old.index(request.at)) for request in requests]
