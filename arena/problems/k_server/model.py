"""The metric and start of a k-server input, and a request."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, NamedTuple, Self

from arena.base.fields import Field
from arena.base.numbers import ZERO, Number
from arena.model import problem
from arena.model.metrics import Metric, read_metric


class Request(NamedTuple):
    at: int

    def to_json(self) -> dict[str, Any]:
        return {"at": self.at}


@dataclass(frozen=True)
class Servers(problem.OnMetric):
    """What the settings of problems with servers on a metric share."""

    metric: Metric
    servers: tuple[int, ...]  # Their start points, the oldest server first.

    sizes_for_bounds = {
        "k": lambda setting, requests: setting.k,
        "n": lambda setting, requests: setting.metric.n,
        "m": lambda setting, requests: len(requests),
        "D": lambda setting, requests: setting.metric.diameter,
        "S": lambda setting, requests: setting.spread(),
    }

    @property
    def k(self) -> int:
        return len(self.servers)

    def spread(self) -> Number:
        """The sum of the distances between the pairs of start points."""
        return sum((self.metric.dist(a, b) for a, b in combinations(self.servers, 2)), ZERO)

    def to_json(self) -> dict[str, Any]:
        return {"metric": self.metric.to_json(), "servers": list(self.servers)}

    def own_points(self) -> Sequence[int]:
        return self.servers

    def with_own_points(self, points: Sequence[int]) -> Self:
        return replace(self, servers=tuple(points))


def read_servers(data: Field) -> tuple[Metric, tuple[int, ...]]:
    metric = read_metric(data["metric"])
    return metric, tuple(start.point(metric.n) for start in data["servers"].items(least=1))


@dataclass(frozen=True)
class Setting(Servers):
    @classmethod
    def read(cls, data: Field) -> Self:
        return cls(*read_servers(data.only("metric", "servers")))

    def read_request(self, data: Field) -> Request:
        return Request(data.only("at")["at"].point(self.metric.n))
