"""The check that a command's output files replace none of its inputs."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import combinations
from pathlib import Path
from typing import Any

from arena.base.errors import InputError
from arena.engine.loading import file_of
from arena.io.files import check_writable
from arena.workers.sources import sources_of
from arena.workers.store import is_store

_CODE_SUFFIXES = (".py", ".pyi", ".pyx", ".so", ".pyd", ".ipynb")


def check_outputs(
    outputs: Iterable[Path | None], *, reading: Iterable[Any], database: Path | None = None
) -> None:
    """Raise InputError if an output cannot be written, or would replace something of value.

    Commands call this first, so that they fail before a long job and not after it.

    Args:
        outputs: The files that the command may write.
        reading: Its inputs: paths, folders of instances, names such as `file.py:Class`, and lists
            or dicts of those. Anything else is ignored.
        database: Its campaign database, which it both reads and writes.
    """
    targets = [path for path in outputs if path and not _is_device(path)]
    for target in targets:
        check_writable(target)
    every = [*targets, database] if database else targets
    inputs = list(_files_in(list(reading))) if every else []
    for target in every:
        if _is_standard_input(target, inputs) or any(_same(target, each) for each in inputs):
            raise InputError(f"{target}: this is the input too; write to another file")
        # Code may also be imported in ways that reading the source does not show.
        if target.is_file() and target.resolve().suffix in _CODE_SUFFIXES:
            raise InputError(f"{target}: this file holds code; write to another file")
    for first, second in combinations(every, 2):
        if _same(first, second):
            raise InputError(f"{first}: this is another file of this command too; name a new one")
    for target in targets:
        if is_store(target):
            raise InputError(f"{target}: this is a database; write to another file")


def _is_device(path: Path) -> bool:
    return path.exists() and not (path.is_file() or path.is_dir())


def _same(first: Path, second: Path) -> bool:
    """Whether two paths name one file, also through a link."""
    if first.exists() and second.exists():
        return first.samefile(second)
    return first.resolve() == second.resolve()


def _is_standard_input(target: Path, inputs: list[Path]) -> bool:
    if Path("-") in inputs:
        with suppress(OSError):
            return os.path.samestat(os.fstat(0), target.stat())
    return False


def _files_in(value: Any) -> Iterator[Path]:
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            yield from _files_in(item)
    elif isinstance(value, Path) and os.path.isdir(value):
        yield from value.glob("*.json")
    elif isinstance(value, Path):
        yield value
    elif isinstance(value, str):
        for name in filter(None, (value, file_of(value))):
            if os.path.isfile(name):
                yield Path(name)
            if os.path.isfile(name) and name.endswith(".py"):
                yield from (source.path for source in sources_of(name))
