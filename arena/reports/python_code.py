"""An instance as a Python expression that stays short when its requests repeat."""

import math
from collections.abc import Iterable
from itertools import groupby
from typing import Any

from arena.base.numbers import ZERO, Number
from arena.model.instance import Instance
from arena.model.programs import Program, Repeat
from arena.model.timed_programs import have_times, shifted
from arena.reports.loops import program_of
from arena.reports.text import scans

# A much longer sum of lists would be too deep for Python's compiler.
_MAX_SUMMANDS = 50


class _Code(str):
    """Python source, which appears without quotes in the `repr` of a list or a dict."""

    def __repr__(self) -> str:
        return str(self)


def python_code(instance: Instance) -> str:
    """An expression that rebuilds the instance exactly. It needs only `import arena`.

    >>> import arena
    >>> setting = {"metric": {"kind": "uniform", "n": 9}, "servers": list(range(8))}
    >>> requests = [{"at": page} for page in [5] + [8, 0] * 512]
    >>> instance = arena.Instance.from_json(
    ...     {"problem": "k-server", "setting": setting, "requests": requests}
    ... )
    >>> print(python_code(instance))  # doctest: +ELLIPSIS
    arena.Instance.from_json({... [*range(8)]}, ... [{'at': x} for x in [5] + [8, 0] * 512]})
    """
    data, program = instance.to_json(), program_of(instance)
    data["setting"] = _with_ranges(data["setting"])
    if program and have_times(instance.requests):
        data["requests"] = _Code(_timed_list(program, instance.requests[0].t, []))
    elif program:
        fields = {tuple(request) for request in data["requests"]}
        if len(fields) == 1 and len(names := fields.pop()) == 1:
            data["requests"] = _Code(f"[{{{names[0]!r}: x}} for x in {_list(program, names[0])}]")
        else:
            data["requests"] = _Code(_list(program, None))
    return f"arena.Instance.from_json({data})"


def _with_ranges(value: Any) -> Any:
    """JSON data in which each long stretch of consecutive integers is written as a range."""
    if isinstance(value, dict):
        return {key: _with_ranges(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_ranges(item) for item in scans(value)]
    if isinstance(value, range):
        limits = f"{value.start}, {value.stop}" if value.start else value.stop
        return _Code(f"*range({limits})")
    return value


def _list(program: Program, field: str | None) -> str:
    """Code for the list of the requests as dicts, or of the values of their one `field`."""
    terms = []
    for are_loops, items in groupby(program, lambda item: isinstance(item, Repeat)):
        if are_loops:
            for loop in items:
                body = _list(loop.body, field)
                if any(isinstance(item, Repeat) for item in loop.body):
                    body = f"({body})"
                terms.append(f"{body} * {loop.times}")
        else:
            requests = [request.to_json() for request in items]
            terms.append(repr(_with_ranges([r[field] for r in requests] if field else requests)))
    return _joined(terms)


def _timed_list(program: Program, start: Number, periods: list[Number]) -> str:
    """Code for the requests of a program of beats, whose first round begins at the time `start`.

    The program lies inside loops whose rounds last `periods`. These count with i0, i1 and so on.
    """
    terms, now = [], start
    for are_loops, items in groupby(program, lambda item: isinstance(item, Repeat)):
        if are_loops:
            for loop in items:
                period = _duration(loop.body)
                body = _timed_list(loop.body, now, [*periods, period])
                terms.append(f"[r for i{len(periods)} in range({loop.times}) for r in {body}]")
                now += period * loop.times
        else:
            requests = []
            for beat in items:
                requests.append(_timed_request(shifted(beat.request, now), periods))
                now += beat.pause
            terms.append(repr(requests))
    return _joined(terms)


def _joined(terms: list[str]) -> str:
    """Code for the concatenation of lists."""
    if len(terms) <= _MAX_SUMMANDS:
        return " + ".join(terms)
    return "[" + ", ".join(f"*{term}" for term in terms) + "]"


def _duration(items: Iterable[Any]) -> Number:
    total = ZERO
    for item in items:
        total += _duration(item.body) * item.times if isinstance(item, Repeat) else item.pause
    return total


def _timed_request(request: Any, periods: list[Number]) -> dict[str, Any]:
    fields = dict(request.to_json())
    for name in ("t", "deadline"):
        if periods and name in fields:
            fields[name] = _time(getattr(request, name), periods)
    return fields


def _time(first: Number, periods: list[Number]) -> _Code:
    """Code for a time that is `first` in the first round. A fraction is an f-string."""
    unit = math.lcm(first.denominator, *(period.denominator for period in periods))
    steps = [f"{period * unit} * i{depth}" for depth, period in enumerate(periods)]
    numerator = " + ".join([str(first * unit), *steps])
    return _Code(numerator if unit == 1 else f"f'{{{numerator}}}/{unit}'")
