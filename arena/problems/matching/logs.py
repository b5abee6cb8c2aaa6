"""How a request log becomes an instance of this problem."""

from typing import Any

from arena.io.readers.log_format import MetricLogFormat, Placed
from arena.io.readers.options import ReadOptions
from arena.io.readers.spaces import Space


class MatchingLog(MetricLogFormat):
    """The setting is the metric alone, and the number of requests must be even."""

    _default_for_metrics = True

    def setting(self, space: Space, options: ReadOptions) -> dict[str, Any]:
        return {"metric": space.metric}

    def adjust(self, rows: Placed, options: ReadOptions) -> Placed:
        if len(rows) % 2 == 0:
            return rows
        last, _ = rows[-1]
        cause = f"a matching needs an even number of requests, and this is the last of {len(rows)}"
        options.drop("odd", [last.line], cause, "at the end")
        return rows[:-1]
