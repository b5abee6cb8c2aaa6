"""How a request log becomes an instance."""

from typing import Any

from arena.base.numbers import Number
from arena.io.readers.log_format import MetricLogFormat, clairvoyance_option
from arena.io.readers.options import ReadOptions
from arena.io.readers.spaces import Space


class FacilityLog(MetricLogFormat):
    """Every facility has the cost `opening`."""

    options = ("opening", "clairvoyant")
    waiting = True

    def setting(self, space: Space, options: ReadOptions) -> dict[str, Any]:
        opening = opening_cost(options)
        return {"metric": space.metric, "opening": opening, **clairvoyance_option(options)}


def opening_cost(options: ReadOptions) -> Number:
    return options.required("opening", "what a facility costs", "100").number(least=0)
