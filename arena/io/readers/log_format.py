"""How a problem is built from a request log. Each problem supplies a subclass."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

from arena.base.errors import InputError
from arena.base.numbers import ONE, ZERO, Number
from arena.io.readers.logs import Entry
from arena.io.readers.options import ReadOptions, listed
from arena.io.readers.spaces import Space, scale_of
from arena.model.metrics import Matrix, Uniform, matrix
from arena.model.problem import Problem

# The rows of a log in order of arrival, each with its point.
Placed = list[tuple[Entry, Any]]


class LogFormat:
    """Describes how the rows of a request log become the requests of a problem.

    Pass an instance as the `log_format` of a `Problem`. With this base class, the user must supply
    the setting with `--setting`. To build the setting from a metric and options instead, subclass
    `MetricLogFormat`.

    Attributes:
        request_key: The key of a request's JSON that holds the row's point or name.
        waiting: Whether the log may have columns of deadlines and of waiting rates.

    Examples:
        >>> from arena.toolkit import LogFormat
        >>> class JobLog(LogFormat):
        ...     request_key = "size"
        >>> JobLog().request("3", {})
        {'size': '3'}
    """

    request_key: ClassVar[str] = "at"
    waiting: ClassVar[bool] = False

    def request(self, point: Any, timing: Mapping[str, Number]) -> dict[str, Any]:
        """Build the JSON of one request.

        Args:
            point: The number of the row's point, or the cell's text if the setting has no metric.
            timing: The values of `t`, `deadline` and `rate` that the row has. It is empty in a
                problem without times.

        Returns:
            The JSON to pass to the problem's `Setting.read_request`.
        """
        return {**timing, self.request_key: point}

    def adjust(self, rows: Placed, options: ReadOptions) -> Placed:
        """Drop or change rows so that the request sequence as a whole is valid.

        Matching, for example, uses this to make the number of requests even.

        Args:
            rows: Pairs of a row and its point, in order of arrival. A row has its `line` in the
                file, the `name` of its point, and its timing in the dict `numbers`.
            options: The user's options.

        Returns:
            The rows that become requests. By default, all of them.

        Raises:
            InputError: If the rows cannot be made valid with the given options.
        """
        return rows


class MetricLogFormat(LogFormat, ABC):
    """A log format that also builds the setting, from a metric and the user's options.

    A subclass must implement `setting`. The metric comes from `--metric`, from coordinates in the
    log, or else from the method `space`.

    Attributes:
        options: The names of the problem's own options, which `setting` reads. Users give them
            with `--set`, or as keywords of `arena.load`.

    Examples:
        >>> from arena.toolkit import MetricLogFormat
        >>> from arena.io.readers.options import ReadOptions
        >>> class DepotLog(MetricLogFormat):
        ...     options = ("depot",)
        ...     def setting(self, space, options):
        ...         depot = options.required("depot", "where the depot is", "NAME").text()
        ...         return {"metric": space.metric, "depot": space.point_of_option("depot", depot)}
        >>> options = ReadOptions({"depot": "port"})
        >>> space = DepotLog().space(["mill", "port"], options)
        >>> DepotLog().setting(space, options)["depot"]
        1
    """

    options: ClassVar[tuple[str, ...]] = ()
    # Whether a file that holds only a metric is read as this problem when none is named.
    _default_for_metrics: ClassVar[bool] = False
    # The same for a cache trace.
    _default_for_traces: ClassVar[bool] = False

    @abstractmethod
    def setting(self, space: Space, options: ReadOptions) -> dict[str, Any]:
        """Build the JSON of the setting.

        Args:
            space: The metric, as `space.metric`, and the names of its points, as `space.names`.
            options: The user's options.

        Returns:
            The JSON to pass to the problem's `Setting.read`. It may hold `space.metric` itself in
            place of the metric's JSON.

        Raises:
            InputError: If an option is missing or has a wrong value.
        """

    def extra_points(self, names: list[str], options: ReadOptions) -> list[str]:
        """Name the points that the setting needs although the log never requests them.

        Args:
            names: The points that the log requests.
            options: The user's options.

        Returns:
            The names to add. By default, none.
        """
        return []

    def space(self, names: list[str], options: ReadOptions) -> Space:
        """Build the metric for a log that names its points but gives no distances or coordinates.

        Args:
            names: The points that the log requests. They must keep their order as points 0, 1, ...
            options: The user's options.

        Returns:
            The metric with the names of its points. By default, it is the uniform metric on
            `names` and `extra_points`, with the option `scale` as its distance.

        Raises:
            InputError: If `scale` is not 1 and there are too many points for a distance matrix.
        """
        scale = scale_of(options)
        names = names + self.extra_points(names, options)
        options.say(
            f"any two of the {len(names)} points are {scale} apart; --metric FILE places them"
        )
        if scale == ONE:
            return Space(Uniform(len(names)), tuple(names))
        # A star would take less memory, but an algorithm could use its centre as a point.
        if len(names) > matrix.MAX_POINTS:
            raise InputError(
                f"--set scale takes at most {matrix.MAX_POINTS:,} bare names, not {len(names):,}; "
                "leave it out, and change the unit of time"
            )
        table = Matrix([ZERO if a == b else scale for b in names] for a in names)
        return Space(table, tuple(names))


def log_format_of(problem: Problem) -> LogFormat:
    """Return the problem's log format, or the default one."""
    return problem.log_format or LogFormat()


def unrequested_points(key: str, names: list[str], options: ReadOptions) -> list[str]:
    """Return the points that the option `key` names and that are not among `names`."""
    if key not in options:
        return []
    requested = set(names)
    added = [name for name in dict.fromkeys(options.texts(key)) if name not in requested]
    if added:
        options.say(f"added {listed(added)}, which the log never requests")
    return added


def clairvoyance_option(options: ReadOptions) -> dict[str, bool]:
    """Return the part of a setting's JSON that the option `clairvoyant` gives."""
    if "clairvoyant" not in options:
        return {}
    return {"clairvoyant": options.flag("clairvoyant")}
