"""`arena.load`, which reads instances from a file in any supported format."""

import logging
from collections.abc import Mapping, Sequence
from typing import IO, TYPE_CHECKING, Any, Protocol, Unpack

from arena.base.keywords import suggests_keywords
from arena.io.files import PathLike
from arena.io.readers.load_options import LoadOptions
from arena.model.instance import Instance

if TYPE_CHECKING:
    import networkx as nx


class _Tabular(Protocol):
    """A NumPy array, or a frame or series of pandas or Polars."""

    @property
    def shape(self) -> tuple[int, ...]: ...


@suggests_keywords
def load(
    path: "PathLike | IO[Any] | Sequence[Any] | _Tabular | nx.Graph[Any]",
    *,
    problem: str | None = None,
    metric: "PathLike | IO[Any] | Sequence[Any] | _Tabular | nx.Graph[Any] | None" = None,
    setting: PathLike | Instance | None = None,
    **options: Unpack[LoadOptions],
) -> list[Instance]:
    r"""Read instances from an instance file, a request log, a benchmark file or Python data.

    The format is detected from the content, as by `arena convert`. What was assumed or left out is
    reported to the logger "arena", at level INFO.

    Args:
        path: A path, "-" for standard input, or an open file, any of which may be compressed. Or
            the data itself: a list of keys, rows or dicts, a NumPy array, a pandas or Polars frame
            or series, or a networkx graph. A metric alone gives an instance without requests.
        problem: The name of the problem, such as "matching". A log needs this or `setting`.
        metric: For a log, the distances between its points, in any form that `path` takes.
            By default, the log's own coordinates are used, or else a uniform metric.
        setting: For a log, an instance or an instance file whose problem and setting are to be
            used. It cannot be combined with `metric`.
        **options: How to read the file and build the setting, such as `unit="minute"` or `k=3`.
            `LoadOptions` describes them all.

    Returns:
        A list of instances, even if there is only one. Only a JSON file can hold several.

    Raises:
        InputError: If a file cannot be read, is malformed or is ambiguous, or if an option is
            unknown or does not apply. The message gives the place in the file and a remedy.

    Examples:
        >>> import arena, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     log = pathlib.Path(folder, "rides.csv")
        ...     _ = log.write_text("time,zone\n09:00,Airport\n09:05,Station\n")
        ...     (instance,) = arena.load(log, problem="matching", unit="minute")
        >>> instance.names
        ('Airport', 'Station')
        >>> print(instance.requests[1].t)
        5
        >>> print(arena.run(arena.load([7, 8, 9, 7, 8, 9], k=2), "lru").alg)
        6
    """
    return read_instances(path, problem, metric, setting, options)


def read_instances(
    source: Any,
    problem: str | None,
    metric: Any,
    setting: PathLike | Instance | None,
    options: Mapping[str, Any],
    *,
    to_run: bool = False,
) -> list[Instance]:
    """Do the work of `load`. With `to_run`, only an instance file may be without requests."""
    # Imported here so that `import arena` does not load every reader.
    from arena.io.readers.formats import FileReader

    reader = FileReader(problem, metric, setting, options, to_run=to_run)
    instances = reader.instances(source)
    for remark in reader.remarks:
        logging.getLogger("arena").info(remark)
    return instances
