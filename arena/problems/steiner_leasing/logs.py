"""Builds a leasing instance from a request log."""

from itertools import groupby
from typing import Any

from arena.base.errors import InputError, quote
from arena.base.numbers import Number
from arena.io.readers.log_format import (
    MetricLogFormat,
    Placed,
    unrequested_points,
)
from arena.io.readers.options import ReadOptions, counted
from arena.io.readers.spaces import Space

# The longest delay that `--set ties=spread` gives to a request.
_SPREAD = Number(1, 1000)


class LeasingLog(MetricLogFormat):
    """Reads a log whose root and kinds of lease are options. Times must increase strictly."""

    options = ("root", "leases", "model")

    def setting(self, space: Space, options: ReadOptions) -> dict[str, Any]:
        leases, model = _leases(options), options.text("model") or "standard"
        name = options.required("root", "which point is the root", "NAME").value
        root = space.point_of_option("root", str(name))
        options.say(f"leases follow the {model} model")
        return {"metric": space.metric, "leases": leases, "model": model, "root": root}

    def extra_points(self, names: list[str], options: ReadOptions) -> list[str]:
        return unrequested_points("root", names, options)

    def adjust(self, rows: Placed, options: ReadOptions) -> Placed:
        _spread_ties(rows, options)
        return rows


def _leases(options: ReadOptions) -> list[dict[str, str]]:
    """Return the JSON form of the option `leases`: pairs, or texts such as `8:4`."""
    given = options.required("leases", "each lease's duration and cost", "1:1,8:4")
    entries = given.value if isinstance(given.value, list | tuple) else options.texts("leases")
    pairs = [list(x) if isinstance(x, list | tuple) else str(x).split(":") for x in entries]
    if any(len(pair) != 2 for pair in pairs):
        raise given.error(f"expected DURATION:COST,DURATION:COST, found {quote(given.value)}")
    return [{"duration": duration, "cost": cost} for duration, cost in pairs]


def _spread_ties(placed: Placed, options: ReadOptions) -> None:
    """Delay rows with equal times slightly, in place, so that the times increase strictly.

    Equal times are an error unless the option `ties` is set.
    """
    groups = [[e for e, _ in group] for _, group in groupby(placed, lambda p: p[0].numbers["t"])]
    moved = len(placed) - len(groups)
    for index, group in enumerate(groups):
        if len(group) > 1 and not options.word("ties"):
            raise InputError(
                f"line {group[1].line}: the same time as line {group[0].line}, but times must rise "
                f"strictly; --set ties=spread delays {counted(moved, 'row')} by under {_SPREAD}"
            )
        t = group[0].numbers["t"]
        room = _SPREAD
        if index + 1 < len(groups):
            room = min(room, groups[index + 1][0].numbers["t"] - t)
        for place, entry in enumerate(group):
            entry.numbers["t"] = t + room * place / len(group)
    if moved:
        options.say(f"delayed {counted(moved, 'row')} by under {_SPREAD}, so that times rise")
