"""How a request log becomes an instance of this problem."""

from typing import Any

from arena.io.readers.log_format import MetricLogFormat
from arena.io.readers.options import ReadOptions
from arena.io.readers.spaces import Space
from arena.problems.facility.logs import opening_cost


class TwoSidedLog(MetricLogFormat):
    """Every facility has the cost `opening`, and all clients wait at rate 1."""

    options = ("opening", "facility_waiting")

    def setting(self, space: Space, options: ReadOptions) -> dict[str, Any]:
        data = {"metric": space.metric, "opening": opening_cost(options)}
        if "facility_waiting" in options:
            data["facility_waiting"] = options.field("facility_waiting").whole(0, 1)
        return data
