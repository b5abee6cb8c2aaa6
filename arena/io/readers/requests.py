"""Turn the parsed rows of a log into the requests of a problem."""

from typing import Any

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.io.readers.log_format import Placed, log_format_of
from arena.io.readers.logs import Entry
from arena.io.readers.options import ReadOptions, listed
from arena.io.readers.spaces import Space
from arena.model.instance import Instance
from arena.model.problem import Problem


def locate(entries: list[Entry], space: Space | None, options: ReadOptions) -> Placed:
    """Pair each row with the number of the point that it names.

    Rows at unknown points are an error, or are left out with the option `unknown=drop`. Without a
    metric, each row is paired with its text, which is the number of an element, a client or a node.
    """
    if space is None:
        return [(entry, entry.name) for entry in entries]
    points = {name: space.point(name) for name in {entry.name for entry in entries}}
    if unknown_rows := sorted((e.line, e.name) for e in entries if points[e.name] is None):
        names = listed(dict.fromkeys(name for _, name in unknown_rows))
        known = listed(space.names, 3) if space.names else f"0 to {space.metric.n - 1}"
        cause = f"the metric has no point {quote(unknown_rows[0][1])}, only {known}"
        if len(unknown_rows) == len(entries):
            raise InputError(
                f"line {unknown_rows[0][0]}: {cause}, and no other row fits either; "
                "check --set point_column= and name_column="
            )
        options.drop(
            "unknown", [line for line, _ in unknown_rows], cause, f"at unknown points ({names})"
        )
    return [(entry, points[entry.name]) for entry in entries if points[entry.name] is not None]


def instance_of(
    problem: Problem, setting: Any, placed: Placed, names: tuple[str, ...], options: ReadOptions
) -> Instance:
    """Build and check the instance that has a request for each row."""
    log_format = log_format_of(problem)
    requests = []
    # Without times, one object stands for all requests of a point, which suits long traces.
    request_at: dict[Any, Any] = {}
    for entry, point in log_format.adjust(placed, options):
        try:
            if problem.has_times or point not in request_at:
                data = log_format.request(point, entry.numbers if problem.has_times else {})
                request_at[point] = setting.read_request(Field(data))
            requests.append(request_at[point])
        except InputError as error:
            where = f", at {quote(entry.name)}" if entry.name else ""
            raise InputError(f"line {entry.line}{where}: {error}") from None
    instance = Instance(problem, setting, tuple(requests), names)
    instance.check()
    return instance
