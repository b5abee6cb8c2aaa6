"""The input of `arena run`, `arena opt` and `arena convert`."""

from pathlib import Path

from arena.base.errors import InputError, quote
from arena.base.options import split_options
from arena.cli.terminal import Terminal
from arena.engine.loading import file_of, find
from arena.io.readers.formats import FileReader
from arena.model import registry
from arena.model.instance import Instance
from arena.model.view import Algorithm


def read_input(
    out: Terminal,
    file: Path,
    problem: str | None,
    metric: Path | None,
    setting: Path | None,
    pairs: list[str] | None,
    algorithm: str | None = None,
) -> list[Instance]:
    """Read the instances in a file, and tell the user what was assumed."""
    # The values stay text, since a column may have a name such as 1 or true.
    options = split_options(pairs or (), "--set")
    reader = FileReader(
        problem,
        metric,
        setting,
        options,
        lambda: _problem_of(algorithm),
        to_run=algorithm is not None,
    )
    instances = reader.instances(file)
    for remark in reader.remarks:
        out.remark(remark)
    return instances


def _problem_of(algorithm: str | None) -> str | None:
    """The one problem that the algorithm's name or class belongs to."""
    if algorithm is None or algorithm.endswith(".json"):
        return None
    names = registry.problem_names()
    if file_of(algorithm):
        found = find(algorithm, Algorithm, kind="algorithms", what="algorithm", problem="such")
        bases = {registry.problem(name).algorithm: name for name in names}
        return next((bases[base] for base in getattr(found, "__mro__", ()) if base in bases), None)
    fitting = [name for name in names if algorithm in registry.entries("algorithms", name)]
    if not fitting:
        raise InputError(f"no problem has an algorithm {quote(algorithm)}; see `arena list`")
    if len(fitting) > 1:
        raise InputError(
            f"several problems have an algorithm {quote(algorithm)}; "
            f"give --problem with one of: {', '.join(fitting)}"
        )
    return fitting[0]
