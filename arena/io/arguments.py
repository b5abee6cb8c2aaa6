"""Check the arguments of `save`, `save_witness` and `verify`, and say what to pass instead."""

import os
from collections.abc import Iterable, Mapping

from arena.base.errors import InputError
from arena.engine.evaluation import Result
from arena.model.instance import Instance

_RUN_FIRST = "get one from `arena.run(instance, algorithm)`"


def instances_to_save(instances: object, path: object) -> Instance | list[Instance]:
    """Check the arguments of `save`. Return the first, with an iterable turned into a list."""
    check_destination("save", "instances", instances, path)
    if isinstance(instances, Instance):
        return instances
    expected = "arena.save takes an Instance or a list of them"
    if _is_path(instances) or isinstance(instances, Mapping) or not isinstance(instances, Iterable):
        raise InputError(f"{expected}, not {_kind(instances)}; {_to_instance(instances)}")
    items = list(instances)
    if not items:
        raise InputError("arena.save was given no instance, and a file must hold at least one")
    for index, item in enumerate(items):
        if not isinstance(item, Instance):
            raise InputError(f"{expected}, but item {index} is {_kind(item)}; {_to_instance(item)}")
    return items


def check_result_to_save(result: object, path: object) -> None:
    """Check the arguments of `save_witness`."""
    check_destination("save_witness", "result", result, path)
    if isinstance(result, Result):
        return
    if isinstance(result, Instance):
        remedy = f"{_RUN_FIRST}, or write the instance alone with `arena.save`"
    elif _holds_result(result):
        remedy = "pass its attribute `result`"
    elif isinstance(result, list | tuple) and any(isinstance(item, Result) for item in result):
        remedy = "call it once for each result, with a different path"
    else:
        remedy = _RUN_FIRST
    raise InputError(f"arena.save_witness takes a Result, not {_kind(result)}; {remedy}")


def check_path_to_verify(path: object) -> None:
    """Check the argument of `verify`."""
    if _is_path(path):
        return
    if isinstance(path, Mapping):
        remedy = "write the JSON to a file, and pass the path of that"
    elif isinstance(path, list | tuple) and any(map(_is_path, path)):
        remedy = "call it once for each file"
    else:
        remedy = "write one with `arena.save_witness(result, path)`, and pass that path"
    raise InputError(f"arena.verify takes the path of a witness file, not {_kind(path)}; {remedy}")


def check_destination(function: str, parameter: str, content: object, path: object) -> None:
    """Check that the second argument of a function that saves is a path."""
    if _is_path(path):
        return
    usage = f"arena.{function}({parameter}, path)"
    if _is_path(content):
        raise InputError(f"the arguments are swapped: the path comes second, as in `{usage}`")
    raise InputError(f"in `{usage}`, the path must be a str or a pathlib.Path, not {_kind(path)}")


def _to_instance(value: object) -> str:
    """Say how to get an instance from a value that is not one."""
    if isinstance(value, Result):
        return "pass `result.instance`, or write the whole result with `arena.save_witness`"
    if _holds_result(value):
        return "pass its attribute `result.instance`"
    if isinstance(value, Mapping):
        return "convert it with `arena.Instance.from_json`"
    return "get instances from `arena.load` or `arena.Instance.from_json`"


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _holds_result(value: object) -> bool:
    """Whether the value wraps a `Result`, as the outcome of a search or of training does."""
    return isinstance(getattr(value, "result", None), Result)


def _kind(value: object) -> str:
    """Name the type of a value with its article, as in "an Instance"."""
    if value is None:
        return "None"
    name = type(value).__name__
    return f"an {name}" if name[0].lower() in "aeiou" else f"a {name}"
