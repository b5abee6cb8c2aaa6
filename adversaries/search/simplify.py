"""Making an instance smaller and its numbers plainer."""

import json
import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations

from adversaries.search.budget import Budget, Exhausted
from adversaries.search.scope import Scope
from arena.base.errors import Unsupported
from arena.base.numbers import Number, exact, lowest_terms
from arena.model.instance import Instance
from arena.model.metrics import Line
from arena.model.problem import OnMetric


def complexity(instance: Instance) -> tuple[int, int, Number | int, str]:
    """Fewer requests first, then a shorter file, then smaller numbers."""
    written = json.dumps(instance.to_json())
    return (
        len(instance.requests),
        len(written),
        sum(map(exact, re.findall("[0-9]+", written))),
        written,
    )


def simplify(
    instance: Instance,
    keeps: Callable[[Instance], bool],
    scope: Scope,
    budget: Budget,
    *,
    numbers: bool = True,
) -> Instance:
    """Take any simpler instance that `keeps` accepts, while there is one and budget left."""
    tried, current = {instance}, complexity(instance)

    def better(candidate: Instance) -> bool:
        if budget.spent == 1:
            raise Exhausted
        if (
            candidate in tried
            or not scope.allows(candidate.setting)
            or complexity(candidate) >= current
        ):
            return False
        tried.add(candidate)
        budget.charge()
        try:
            return keeps(candidate)
        except Unsupported:
            return False

    with suppress(Exhausted):
        while simpler := next(
            filter(better, filter(None, _candidates(instance, scope, numbers))), None
        ):
            instance, current = simpler, complexity(simpler)
    return instance


def _candidates(instance: Instance, scope: Scope, numbers: bool) -> Iterator[Instance | None]:
    requests, count = instance.requests, len(instance.requests)
    for length in sorted({count >> shift for shift in range(count.bit_length())} | {2})[::-1]:
        for start in range(0, count, max(1, length // 2)):
            yield instance.with_requests(requests[:start] + requests[start + length :])
    for gone in combinations(range(count), 2) if count <= 16 else ():
        yield instance.with_requests(r for index, r in enumerate(requests) if index not in gone)
    if scope.setting is None and isinstance(instance.setting, OnMetric):
        yield from _on_plainer_metrics(instance, scope)
    whole = scope.setting is None
    for setting, moved in instance.setting.reduced(requests, scope.sizes) if whole else ():
        yield Instance(instance.problem, setting, tuple(moved))
    for values in _plainer(instance, instance.numbers(setting=whole)) if numbers else ():
        yield instance.with_numbers(values, setting=whole)


def _on_plainer_metrics(instance: Instance, scope: Scope) -> Iterator[Instance]:
    """Without unused points, with points at distance 0 made one, or flattened to a line."""
    setting, requests, metric = instance.setting, instance.requests, instance.setting.metric
    options = [] if "n" in scope.sizes else list(setting.smaller(requests))
    if metric.kind not in ("line", "uniform") and metric.n <= 20:
        lines = (Line(metric.dist(end, p) for p in range(metric.n)) for end in range(metric.n))
        options += [(setting.on(line), requests) for line in lines]
    return (Instance(instance.problem, plainer, tuple(moved)) for plainer, moved in options)


def _plainer(instance: Instance, values: list[Number]) -> Iterator[list[Number]]:
    if not any(values):
        return
    # Times, and coordinates on a line, may start at 0. Elsewhere `keeps` will refuse the shift.
    times = len(instance.numbers(setting=False))
    parts = values[: len(values) - times], values[len(values) - times :]
    from_zero = [[value - min(part) for value in part] for part in parts]
    yield [*parts[0], *from_zero[1]]
    yield [*from_zero[0], *parts[1]]

    yield lowest_terms(values)
    for grid in (1, 10, 1000, 100_000):
        yield [Number(round(value * grid), grid) for value in values]
    largest = max(map(abs, values))
    for top in (1, 2, 3, 4, 5, 6, 7, 8, 9, 12, 20, 50, 99, 840, 9240):
        yield [Number(round(value * top / largest)) for value in values]
    for old in dict.fromkeys(values):
        rounder = map(exact, (0, 1, old // 2, math.floor(old), math.ceil(old), old - 1))
        for new in dict.fromkeys(rounder):
            # Equal numbers move together first, which keeps a tie.
            yield [new if value == old else value for value in values]
            for index in (i for i, value in enumerate(values) if value == old):
                yield [*values[:index], new, *values[index + 1 :]]
