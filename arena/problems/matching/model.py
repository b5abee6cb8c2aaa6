"""The metric of a matching input. Its requests are timed, and wait at rate 1."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.model import problem
from arena.model.metrics import Metric, read_metric
from arena.model.timed import TimedRequest as Request

__all__ = ["Request", "Setting"]


@dataclass(frozen=True)
class Setting(problem.OnMetric):
    metric: Metric

    sizes_for_bounds = {
        "n": lambda setting, requests: setting.metric.n,
        "m": lambda setting, requests: len(requests) // 2,
        "D": lambda setting, requests: setting.metric.diameter,
    }

    @classmethod
    def read(cls, data: Field) -> Self:
        return cls(read_metric(data.only("metric")["metric"]))

    def to_json(self) -> dict[str, Any]:
        return {"metric": self.metric.to_json()}

    def read_request(self, data: Field) -> Request:
        return Request.read(data, self.metric.n, waiting=False)

    def check(self, requests: Sequence[Request]) -> None:
        if len(requests) % 2:
            raise InputError(f"requests: a matching needs an even number, found {len(requests)}")
