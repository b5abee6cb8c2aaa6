"""How a request log becomes an instance of this problem."""

from typing import Any, ClassVar

from arena.base.errors import InputError
from arena.io.readers.log_format import (
    MetricLogFormat,
    unrequested_points,
)
from arena.io.readers.options import ReadOptions
from arena.io.readers.spaces import Space

MAX_SERVERS = 1_000_000


class ServerLog(MetricLogFormat):
    """The options `k` and `start` give the number of servers and where they start."""

    options: ClassVar[tuple[str, ...]] = ("k", "start")
    _default_for_traces = True

    def setting(self, space: Space, options: ReadOptions) -> dict[str, Any]:
        if "start" not in options:
            options.required("k", "how many servers there are", "3")
        return {"metric": space.metric, "servers": self.starts(space, options)}

    def extra_points(self, names: list[str], options: ReadOptions) -> list[str]:
        if "start" in options:
            return unrequested_points("start", names, options)
        return _empty_slots(_server_count(options))

    def starts(self, space: Space, options: ReadOptions) -> list[int]:
        """Return the point where each server starts."""
        k = _server_count(options)
        if "start" in options:
            points = [space.point_of_option("start", name) for name in options.texts("start")]
            if len(points) not in (1, k):
                raise InputError(f"--set start names {len(points)} points; name one, or k = {k}")
            return points * k if len(points) == 1 else points
        slots = _empty_slots(k)
        if slots[0] in space.names:
            options.say(
                f"k = {k}, and each server starts on a point of its own, as in an empty cache"
            )
            return [space.point_of_option("k", name) for name in slots]
        options.say(
            f"k = {k}, and servers start on point {space.name(0)}; --set start= names others"
        )
        return [0] * k


def _server_count(options: ReadOptions) -> int:
    """The option `k`, or else the number of start points that are named, or else 1."""
    if "k" in options:
        return options.field("k").whole(1, MAX_SERVERS)
    if "start" in options:
        return len(options.texts("start"))
    return 1


def _empty_slots(k: int) -> list[str]:
    """Names for k points that are never requested. Servers on them model an empty cache."""
    return [f"(start {i + 1})" for i in range(k)]
