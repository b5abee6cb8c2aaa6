"""The setting of facility location, with the rate of facility-side waiting."""

from dataclasses import dataclass
from typing import Any, Self

from arena.base.fields import Field
from arena.base.numbers import ONE, Number
from arena.problems.facility import model
from arena.problems.facility.model import Request

__all__ = ["Request", "Setting"]


@dataclass(frozen=True)
class Setting(model.Setting):
    """With `facility_waiting` 0, connecting late is free: classic online facility location."""

    facility_waiting: Number = ONE

    @classmethod
    def read(cls, data: Field) -> Self:
        data.only("metric", "opening", "facility_waiting")
        rate = data["facility_waiting"].whole(0, 1) if "facility_waiting" in data else 1
        return cls(*model.read_sites(data), Number(rate))

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | ({} if self.facility_waiting else {"facility_waiting": 0})

    def read_request(self, data: Field) -> Request:
        return Request.read(data, self.metric.n, waiting=False)
