"""The error for a misspelt keyword of a public function."""

import inspect
from collections.abc import Callable, Iterable
from functools import wraps
from typing import ParamSpec, TypeVar

from arena.base.errors import InputError, UnknownName, unknown

P = ParamSpec("P")
T = TypeVar("T")


def suggests_keywords(function: Callable[P, T]) -> Callable[P, T]:
    """Make the error for an unknown keyword list all the keywords that `function` takes.

    What `**options` may hold depends on the problem, so it is checked by code that the commands
    share and that does not know the function's own keywords. This adds them to its `InputError`.
    A function without `**options` raises `TypeError`, as is usual in Python.
    """
    parameters = inspect.signature(function).parameters.values()
    own = [p.name for p in parameters if p.kind is not p.VAR_KEYWORD]
    takes_options = len(own) < len(parameters)

    def message(name: str, options: Iterable[str] = ()) -> str:
        if name == "out":
            return (
                f"{function.__name__}() has no keyword 'out'; to write a file, pass a result to "
                "arena.save_witness(result, path), or instances to arena.save(instances, path)"
            )
        return unknown("option", name, dict.fromkeys([*own, *options]))

    @wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        __tracebackhide__ = True
        others = [name for name in kwargs if name not in own]
        if others and not takes_options:
            raise TypeError(message(others[0]))
        try:
            return function(*args, **kwargs)
        except InputError as error:
            cause = _unknown_option(error)
            if cause is None or cause.name not in others:
                raise
            raise InputError(message(cause.name, cause.known)) from None

    return wrapper


def _unknown_option(error: BaseException | None) -> UnknownName | None:
    """Find the unknown option behind an error, which may have been reworded to name a file."""
    while error is not None:
        if isinstance(error, UnknownName) and error.what.endswith("option"):
            return error
        error = error.__context__
    return None
