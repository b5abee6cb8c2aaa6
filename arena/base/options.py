"""Parsing the `key=value` options of `--param` and `--set`, and matching them to parameters."""

import inspect
import keyword
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from arena.base.errors import InputError, UnknownName, quote, unknown
from arena.base.numbers import Number, exact


def split_options(pairs: Iterable[str], flag: str) -> dict[str, str]:
    """Split `key=value` strings into a dict of strings. `flag` names their source in errors."""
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
    """Parse `key=value` strings. A value is a number, a boolean, a comma-separated list or text."""
    options: dict[str, Any] = {}
    for key, value in split_options(pairs, flag).items():
        values = [_parse_value(part.strip()) for part in value.split(",")]
        options[key] = values if len(values) > 1 else values[0]
    return options


def _parse_value(source: str) -> Any:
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


def _option_name(parameter: inspect.Parameter) -> str:
    """Return the option for a parameter. The parameter `lambda_` is the option `lambda`."""
    short = parameter.name.removesuffix("_")
    return short if keyword.iskeyword(short) else parameter.name


def as_keywords(options: Mapping[str, Any]) -> dict[str, Any]:
    """Turn options into keyword arguments. A reserved word like `lambda` becomes `lambda_`."""
    return {f"{key}_" if keyword.iskeyword(key) else key: value for key, value in options.items()}


def defaults(function: Callable[..., Any]) -> dict[str, Any]:
    """The options that a function or class takes, with their defaults."""
    return {_option_name(p): p.default for p in _parameters(function) if p.default is not p.empty}


def check_names(options: Mapping[str, Any], known: Iterable[str], what: str) -> None:
    """Raise `InputError` if an option is not among the `known`. The message calls it a `what`."""
    known = list(known)
    for key in options:
        if key not in known:
            raise UnknownName(unknown(what, key, known), what, key, known)


def check_call(function: Callable[..., Any], options: Mapping[str, Any], what: str) -> None:
    """Raise InputError unless the function takes these keywords and needs no others."""
    parameters = _parameters(function)
    named = [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    if not any(p.kind is p.VAR_KEYWORD for p in parameters):
        check_names(options, map(_option_name, named), what)
    for p in named:
        if p.default is p.empty and _option_name(p) not in options:
            raise InputError(f"the {what} {p.name!r} has no default, so it needs a value")


def take(options: dict[str, Any], function: Callable[..., Any]) -> dict[str, Any]:
    """Remove from `options` those that `function` has a default for, and return them."""
    return {key: options.pop(key) for key in defaults(function) if key in options}


def as_json(value: Any) -> Any:
    """Convert an option's value to JSON. Fractions become strings, and classes their names."""
    if isinstance(value, Mapping):
        return {str(key): as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, Number | float):
        return str(value)
    return getattr(value, "__name__", str(value))
