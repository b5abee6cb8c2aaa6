"""The types and meanings of the options that `arena.load` takes as keywords."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, TypedDict

from arena.base.numbers import Number

# A number, or its text such as "1/1000".
Numeric = Number | Fraction | int | float | str
# A heading, a column's number from 1, or "none".
Column = str | int
# The name or the number of a point.
PointName = str | int
TimeUnit = Literal[
    "millisecond",
    "milliseconds",
    "second",
    "seconds",
    "minute",
    "minutes",
    "hour",
    "hours",
    "day",
    "days",
]


class LoadOptions(TypedDict, total=False):
    """The options of `arena.load`, which are those of `--set` on the command line.

    All are optional, and None means the same as leaving one out. Each also accepts the text that
    would follow `--set key=`. A column is given by its heading, by its number from 1, or as "none"
    to read no such column. The options from `k` on describe the setting, and only the problems
    named with them accept them. A problem from another package may accept further options, which
    `arena.load` passes on although a type checker does not know them.

    Attributes:
        time_column: The column of arrival times, or two that hold the date and the time of day.
        point_column: The column that names the requested point.
        x_column: The column of the first coordinate, or of the longitude.
        y_column: The column of the second coordinate, or of the latitude.
        z_column: The column of the third coordinate.
        deadline_column: The column of deadlines, which are times and not durations.
        rate_column: The column of waiting costs per unit of time.
        count_column: The column that says how many consecutive blocks a row requests, starting with
            the one in its point column.
        name_column: In a metric file, the column that names the places.
        weight_column: In a metric file or a graph, the column or attribute of edge lengths.
        encoding: The text encoding, such as "cp1251". By default, Unicode is detected, and
            anything else is read as cp1252.
        delimiter: The character between cells, or one of "tab", "space", "comma", "semicolon" and
            "bar". By default it is detected.
        sheet: The sheet to read, for a workbook in which several hold data.
        metric_sheet: The same for the workbook that is given as `metric`.
        decimal: The decimal mark, for a file in which no number shows it.
        unit: The unit of time of the instance. By default, dates become seconds since the first
            request, and plain numbers stay as they are.
        dates: The order of day, month and year, for a file in which no date shows it.
        timezone: The zone of times without a UTC offset, such as "Europe/Paris" or "+02:00".
        repeated_hour: Which occurrence is meant by a local time that occurred twice, when the
            clocks went back. By default, the order of the rows must settle that.
        scale: A positive factor by which all distances are multiplied.
        norm: The norm on coordinates, by default "l2". Giving it makes longitude and latitude
            plane coordinates. "tsplib" rounds the distances of a TSPLIB file by TSPLIB's rule.
        asymmetric: How to combine distances that differ by direction. Without it, a distance
            matrix is rejected, and an edge list uses the shorter one.
        repeated: Which position to use for a place that is listed with several.
        first_row: Whether two numbers at the top of an edge list are an edge, or count the nodes
            and edges, for a file that allows both readings.
        shortest_paths: Whether to replace the entries of a distance matrix by shortest paths,
            instead of rejecting a matrix that violates the triangle inequality.
        incomplete: "drop" leaves out the rows without a time or a place.
        unknown: "drop" leaves out the rows at points that the metric lacks.
        odd: For `matching`, "drop" leaves out the last request if their number is odd.
        ties: For `steiner-leasing`, "spread" delays requests that arrive at the same time by less
            than 1/1000, so that times increase strictly.
        k: The number of servers, for `k-server` and `service`.
        start: The point where all servers start, or one for each, for `k-server` and `service`.
        opening: The cost of opening a facility. `facility` and `facility-two-sided` require it.
        facility_waiting: For `facility-two-sided`, 0 turns off the waiting cost of facilities.
        clairvoyant: Whether the algorithm learns a request's deadline or delay function when it
            arrives, for `facility`, `service` and `aggregation`.
        root: The root, for `aggregation` and for `steiner-leasing`, which requires it.
        leases: The kinds of lease as pairs of a duration and a cost, or as text like "1:1,8:4".
            `steiner-leasing` requires it.
        model: The leasing model of `steiner-leasing`, by default "standard".

    Examples:
        >>> import arena, networkx
        >>> options: arena.LoadOptions = {"k": 2, "start": [0, 3], "scale": "1/2"}
        >>> (instance,) = arena.load(networkx.path_graph(4), problem="k-server", **options)
        >>> print(instance.setting.metric.dist(*instance.setting.servers))
        3/2
    """

    time_column: Column | Sequence[Column] | None
    point_column: Column | None
    x_column: Column | None
    y_column: Column | None
    z_column: Column | None
    deadline_column: Column | None
    rate_column: Column | None
    count_column: Column | None
    name_column: Column | None
    weight_column: Column | None

    encoding: str | None
    delimiter: str | None
    sheet: str | None
    metric_sheet: str | None
    decimal: Literal["point", "comma"] | None

    unit: TimeUnit | None
    dates: Literal["dmy", "mdy", "ymd"] | None
    timezone: str | None
    repeated_hour: Literal["first", "second"] | None

    scale: Numeric | None
    norm: Literal["l2", "l1", "linf", "tsplib"] | None
    asymmetric: Literal["min", "max", "mean"] | None
    repeated: Literal["first", "last", "mean"] | None
    first_row: Literal["counts", "edge"] | None
    shortest_paths: bool | str | None

    incomplete: Literal["drop"] | None
    unknown: Literal["drop"] | None
    odd: Literal["drop"] | None
    ties: Literal["spread"] | None

    k: int | str | None
    start: PointName | Sequence[PointName] | None
    opening: Numeric | None
    facility_waiting: int | str | None
    clairvoyant: bool | str | None
    root: PointName | None
    leases: str | Sequence[str | Sequence[Numeric]] | None
    model: Literal["standard", "interval"] | None
