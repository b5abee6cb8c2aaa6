"""Making a counterexample smaller, knowing nothing of its problem but the file format."""

import copy
import json
import math
import re
from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any

from arena.errors import InputError
from arena.instance import Instance
from arena.numbers import Number, exact
from properties.scope import Scope

# Where a number stands in the JSON: its list or object, and its key.
Place = tuple[Any, Any]


def complexity(instance: Instance) -> tuple[int, int, Number | int]:
    """Fewer requests first, then a shorter file, then smaller numbers."""
    written = json.dumps(instance.to_json())
    return len(instance.requests), len(written), sum(map(exact, re.findall("[0-9]+", written)))


def simplify(instance: Instance, keeps: Callable[[Instance], bool], scope: Scope) -> Instance:
    """Take any simpler instance that `keeps` accepts, until there is none."""
    tried = {instance}
    while True:
        current = complexity(instance)
        for candidate in _candidates(instance, scope):
            if candidate and candidate not in tried and complexity(candidate) < current:
                tried.add(candidate)
                if keeps(candidate):
                    instance = candidate
                    break
        else:
            return instance


def _candidates(instance: Instance, scope: Scope) -> Iterator[Instance | None]:
    requests, count = instance.requests, len(instance.requests)
    for length in sorted({count >> shift for shift in range(count.bit_length())} | {2})[::-1]:
        for start in range(0, count, max(1, length // 2)):
            yield instance.with_requests(requests[:start] + requests[start + length :])
    for gone in combinations(range(count), 2) if count <= 16 else ():
        yield instance.with_requests(r for index, r in enumerate(requests) if index not in gone)
    if scope.may_lose_points:
        setting, moved = instance.setting.trimmed(requests)
        yield Instance(instance.problem, setting, tuple(moved))
    for data in _with_plainer_numbers(instance.to_json(), whole=scope.setting is None):
        try:
            yield Instance.from_json(data)
        except InputError:
            continue


def _numbers(data: Any) -> Iterator[Place]:
    """Exact numbers are written as text, and points and counts are not."""
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        if isinstance(value, dict | list):
            yield from _numbers(value)
        elif isinstance(value, str) and value.lstrip("-")[:1].isdigit():
            yield data, key


def _with_plainer_numbers(original: dict[str, Any], *, whole: bool) -> Iterator[dict[str, Any]]:
    """`whole` allows changes to the setting too."""

    def places(data: dict[str, Any]) -> list[Place]:
        return list(_numbers(data if whole else data["requests"]))

    def changed(values: list[Any]) -> dict[str, Any]:
        data = copy.deepcopy(original)
        for (holder, key), value in zip(places(data), values, strict=True):
            holder[key] = str(value)
        return data

    values = [exact(holder[key]) for holder, key in places(original)]
    if not any(values):
        return
    if times := [exact(request["t"]) for request in original["requests"] if "t" in request]:
        absolute = [key in ("t", "deadline") for _, key in places(original)]
        yield changed([v - times[0] * moves for v, moves in zip(values, absolute, strict=True)])
    largest = max(map(abs, values))
    for top in (1, 2, 3, 4, 5, 6, 7, 8, 9, 12, 20, 50, 99):
        yield changed([round(value * top / largest) for value in values])
    scale = math.lcm(*(int(value.denominator) for value in values))
    divisor = math.gcd(*(int(value * scale) for value in values))
    yield changed([value * scale / divisor for value in values])
    for old in dict.fromkeys(values):
        for new in dict.fromkeys((0, 1, old // 2, math.floor(old), math.ceil(old), old - 1)):
            # Equal numbers move together first, which keeps a tie.
            yield changed([new if value == old else value for value in values])
            for index in (i for i, value in enumerate(values) if value == old):
                yield changed([*values[:index], new, *values[index + 1 :]])
