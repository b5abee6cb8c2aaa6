"""The input of online service: its setting and its requests.

`Request` is `TimedRequest`, which all problems with deadlines or delay share.
"""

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
    """What a service algorithm knows in advance: the metric and where the servers start.

    A bound may use the sizes `k` (servers), `n` (points), `m` (requests), `D` (the diameter), `S`
    (the sum of the distances between pairs of start points) and `h` (the depth of a tree metric,
    and 0 for other metrics).

    Attributes:
        metric: The metric space. Its points are the integers from 0 to `metric.n - 1`.
        servers: The start point of each server. Several servers may start on one point.
        k: The number of servers.
        clairvoyant: Whether the algorithm may read the delay function or the deadline of a request.
            If not, it sees only the delay so far, and whether a deadline is due.

    Examples:
        >>> import arena
        >>> setting = arena.Instance.from_json({
        ...     "problem": "service",
        ...     "setting": {"metric": {"kind": "line", "points": [0, 1, 5]}, "servers": [0]},
        ...     "requests": [],
        ... }).setting
        >>> print(setting.k, setting.servers, setting.metric.dist(1, 2), setting.clairvoyant)
        1 (0,) 4 True
    """

    clairvoyant: bool = True

    sizes_for_bounds = {
        **model.Servers.sizes_for_bounds,
        "h": lambda setting, requests: max(getattr(setting.metric, "depth", [0])),
    }

    @classmethod
    def read(cls, data: Field) -> Self:
        """Read a setting from its JSON form, or raise `InputError`."""
        data.only("metric", "servers", "clairvoyant")
        return cls(*model.read_servers(data), read_clairvoyance(data))

    def to_json(self) -> dict[str, Any]:
        """Return the setting in the form that an instance file has."""
        return super().to_json() | clairvoyance_json(self.clairvoyant)

    def read_request(self, data: Field) -> Request:
        """Read one request from its JSON form, or raise `InputError`."""
        return Request.read(data, self.metric.n, waiting=True)

    def trimmed(self, requests: Sequence[Any], *, merge: bool = False) -> tuple[Self, list[Any]]:
        """Return the setting and the requests without the unused points.

        Unless `merge` is set, a tree remains a tree and keeps the inner nodes that it needs, since
        algorithms for trees use them. With `merge`, points at distance 0 become one.
        """
        if merge or not isinstance(self.metric, Tree):
            return super().trimmed(requests, merge=merge)
        tree, old = self.metric.pruned([*self.servers, *(request.at for request in requests)])
        setting = self.on(tree).with_own_points([old.index(start) for start in self.servers])
        return setting, [request._replace(at=old.index(request.at)) for request in requests]
