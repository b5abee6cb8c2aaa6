"""Turning what a caller passes as an instance into one, or saying what to pass."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from arena.base.errors import InputError
from arena.io.readers.loading import read_instances
from arena.model.instance import Instance

InstanceLike = Instance | str | os.PathLike[str] | Mapping[str, Any] | Sequence[Instance]


def one_instance(given: InstanceLike, *, to_run: bool = False) -> Instance:
    """An instance from itself, its JSON, the path of a file with one, or a list of one.

    `to_run` says that an algorithm is to run on it, so that a file with only a metric is refused.
    """
    if isinstance(given, Instance):
        return given
    if isinstance(given, str | os.PathLike):
        return _only(_read(given, to_run), f"{os.fspath(given)} holds", "arena.load(path)")
    if isinstance(given, Mapping):
        return Instance.from_json(given)
    if isinstance(given, list | tuple) and all(isinstance(each, Instance) for each in given):
        return _only(given, "the list holds", "instances")
    if isinstance(getattr(given, "instance", None), Instance):
        raise InputError(
            f"expected an instance, found a {type(given).__name__}; pass its .instance"
        )
    raise InputError(
        f"expected an instance or the path of one, found a value of type {type(given).__name__}; "
        "make an instance with arena.load or arena.Instance.from_json"
    )


def _read(path: str | os.PathLike[str], to_run: bool) -> list[Instance]:
    try:
        return read_instances(path, None, None, None, {}, to_run=to_run)
    except InputError as error:
        if "--" not in str(error):
            raise
        # The reader asks for an option, which only `load` takes.
        raise InputError(
            f"{error}. In Python, give such options to arena.load as keywords, as in "
            "arena.load(path, problem=...), and pass on its result"
        ) from None


def _only(instances: Sequence[Instance], holder: str, source: str) -> Instance:
    if not instances:
        raise InputError(f"{holder} no instance")
    if len(instances) > 1:
        raise InputError(
            f"{holder} {len(instances)} instances; pass one of them, such as {source}[0], "
            "or loop over them"
        )
    return instances[0]
