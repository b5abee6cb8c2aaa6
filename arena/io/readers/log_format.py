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
    """How the rows of a log become requests, on a setting that the user gives with `--setting`.

    Attributes:
        request_key: The key of a request's JSON that holds the row's point or name.
        waiting: Whether the log may have columns of deadlines and rates.

    Example:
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
            timing: Those of `t`, `deadline` and `rate` that the row has. It is empty in a problem
                without times.

        Returns:
            What `Setting.read_request` reads.
        """
        return {**timing, self.request_key: point}

    def adjust(self, rows: Placed, options: ReadOptions) -> Placed:
        """Make the rows a valid input as a whole, or raise `InputError`.

        Args:
            rows: Each row with its point, in order of arrival.
            options: The user's options.

        Returns:
            The rows that become requests. By default, all of them.
        """
        return rows


class MetricLogFormat(LogFormat, ABC):
    """A log format that also builds the setting, from a metric and the options of `--set`.

    Attributes:
        options: The keys of `--set` that `setting` reads.

    Example:
        >>> class DepotLog(MetricLogFormat):
        ...     options = ("depot",)
        ...     def setting(self, space, options):
        ...         depot = options.required("depot", "where the depot is", "NAME").text()
        ...         return {"metric": space.metric, "depot": space.point_of_option("depot", depot)}
        >>> space = Space(Uniform(2), ("mill", "port"))
        >>> DepotLog().setting(space, ReadOptions({"depot": "port"}))["depot"]
        1
    """

    options: ClassVar[tuple[str, ...]] = ()
    # Whether a file that holds only a metric is read as this problem when none is named.
    _default_for_metrics: ClassVar[bool] = False

    @abstractmethod
    def setting(self, space: Space, options: ReadOptions) -> dict[str, Any]:
        """Build the JSON of the setting.

        Args:
            space: The metric and the names of its points.
            options: The user's options.

        Returns:
            What `Setting.read` reads. It may hold `space.metric` in place of the metric's JSON.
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
        """Build the metric of a log that names its points but does not place them.

        Args:
            names: The points that the log requests. They must keep their order as points 0, 1, ...
            options: The user's options.

        Returns:
            By default, a uniform metric whose distance is the option `scale`.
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
    """The problem's log format, or the default one."""
    return problem.log_format or LogFormat()


def unrequested_points(key: str, names: list[str], options: ReadOptions) -> list[str]:
    """The points that the option `key` names and that are not among `names`."""
    if key not in options:
        return []
    requested = set(names)
    added = [name for name in dict.fromkeys(options.texts(key)) if name not in requested]
    if added:
        options.say(f"added {listed(added)}, which the log never requests")
    return added


def clairvoyance_option(options: ReadOptions) -> dict[str, bool]:
    """The part of a setting's JSON that the option `clairvoyant` gives."""
    if "clairvoyant" not in options:
        return {}
    return {"clairvoyant": options.flag("clairvoyant")}
