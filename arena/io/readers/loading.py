"""`arena.load`."""

import logging
from typing import TYPE_CHECKING, Any

from arena.io.files import PathLike
from arena.model.instance import Instance

if TYPE_CHECKING:
    import networkx as nx


def load(
    path: "PathLike | nx.Graph[Any]",
    *,
    problem: str | None = None,
    metric: "PathLike | nx.Graph[Any] | None" = None,
    setting: PathLike | Instance | None = None,
    **options: Any,
) -> list[Instance]:
    """The instances in a file of any format that `arena convert` reads.

    The keywords are that command's options, and `options` are those of its `--set`. What was
    assumed or left out goes to the logger "arena", at level INFO.
    """
    from arena.io.readers.formats import FileReader

    reading = FileReader(problem, metric, setting, options)
    instances = reading.instances(path)
    for remark in reading.remarks:
        logging.getLogger("arena").info(remark)
    return instances
