"""Named options, as `--param` and `--set` give them, passed on as keyword arguments."""

import inspect
import keyword
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from arena.base.errors import InputError, quote, unknown
from arena.base.numbers import Number, exact


def split_options(pairs: Iterable[str], flag: str) -> dict[str, str]:
    options = {}
    for pair in pairs:
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not (key and equals and value):
            raise InputError(f"{flag} takes key=value, found {quote(pair)}")
        if key in options:
            raise InputError(f"{flag} gives {quote(key)} twice")
        options[key] = value
    return options


def parse_options(pairs: Iterable[str], flag: str) -> dict[str, Any]:
    """Read `key=value` texts. A value is a number, true or false, a list with commas, or text."""
    options: dict[str, Any] = {}
    for key, value in split_options(pairs, flag).items():
        values = [_value(part.strip()) for part in value.split(",")]
        options[key] = values if len(values) > 1 else values[0]
    return options


def _value(source: str) -> Any:
    if source.lower() in ("true", "false"):
        return source.lower() == "true"
    try:
        number = exact(source)
    except InputError:
        return source
    return int(number) if number.denominator == 1 else number


@cache
def _parameters(function: Callable[..., Any]) -> tuple[inspect.Parameter, ...]:
    return tuple(inspect.signature(function).parameters.values())


def _option(parameter: inspect.Parameter) -> str:
    """The parameter `lambda_` is the option `lambda`."""
    short = parameter.name.removesuffix("_")
    return short if keyword.iskeyword(short) else parameter.name


def as_keywords(options: Mapping[str, Any]) -> dict[str, Any]:
    return {key + "_" * keyword.iskeyword(key): value for key, value in options.items()}


def defaults(function: Callable[..., Any]) -> dict[str, Any]:
    """The options that a function or class takes, with their defaults."""
    return {_option(p): p.default for p in _parameters(function) if p.default is not p.empty}


def check_names(options: Mapping[str, Any], known: Iterable[str], what: str) -> None:
    known = list(known)
    for key in options:
        if key not in known:
            raise InputError(unknown(what, key, known))


def check_call(function: Callable[..., Any], options: Mapping[str, Any], what: str) -> None:
    """Raise InputError unless the function takes these keywords and needs no others."""
    parameters = _parameters(function)
    named = [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    if not any(p.kind is p.VAR_KEYWORD for p in parameters):
        check_names(options, map(_option, named), what)
    for p in named:
        if p.default is p.empty and _option(p) not in options:
            raise InputError(f"the {what} {p.name!r} has no default, so it needs a value")


def take(options: dict[str, Any], function: Callable[..., Any]) -> dict[str, Any]:
    """Remove and return the options that are meant for this function."""
    return {key: options.pop(key) for key in defaults(function) if key in options}


def as_json(value: Any) -> Any:
    """An option's value as output shows it."""
    if isinstance(value, Mapping):
        return {str(key): as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    if value is None or isinstance(value, bool | int | str):
        return value
    return (
        str(value) if isinstance(value, Number | float) else getattr(value, "__name__", str(value))
    )
