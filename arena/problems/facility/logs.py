"""How a request log becomes an instance of this problem."""

from typing import Any

from arena.base.numbers import Number
from arena.io.readers.log_format import MetricLogFormat, clairvoyance_option
from arena.io.readers.options import ReadOptions
from arena.io.readers.spaces import Space


class FacilityLog(MetricLogFormat):
    """The option `opening` gives the cost of a facility, which is the same at all points."""

    options = ("opening", "clairvoyant")
    waiting = True

    def setting(self, space: Space, options: ReadOptions) -> dict[str, Any]:
        opening = opening_cost(options)
        return {"metric": space.metric, "opening": opening, **clairvoyance_option(options)}


def opening_cost(options: ReadOptions) -> Number:
    """Read the required option `opening`."""
    return options.required("opening", "what a facility costs", "100").number(least=0)
