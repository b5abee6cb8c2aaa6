"""Shrinking: reducing an instance to a simpler one that still shows the same result.

As in property-based testing, it greedily tries to delete requests, to simplify the setting and to
round the numbers, until no such step is accepted.
"""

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
    """Return a sort key that prefers fewer requests, then a shorter file, then smaller numbers."""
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
    """Shrink the instance for as long as `keeps` accepts a simpler one and the budget lasts.

    With `numbers` false, times and distances are not rounded.
    """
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
        while True:
            candidates = _candidates(instance, scope, numbers)
            simpler = next((each for each in candidates if each and better(each)), None)
            if simpler is None:
                break
            instance, current = simpler, complexity(simpler)
    return instance


def _candidates(instance: Instance, scope: Scope, numbers: bool) -> Iterator[Instance | None]:
    """Yield the results of one shrinking step, largest steps first. None is an invalid result."""
    requests, count = instance.requests, len(instance.requests)
    # Delete a block of consecutive requests, halving its length each time.
    lengths = {count >> shift for shift in range(count.bit_length())} | {2}
    for length in sorted(lengths, reverse=True):
        for start in range(0, count, max(1, length // 2)):
            yield instance.with_requests(requests[:start] + requests[start + length :])
    if count <= 16:
        for pair in combinations(range(count), 2):
            yield instance.with_requests(r for index, r in enumerate(requests) if index not in pair)
    vary_setting = scope.setting is None
    if vary_setting:
        if isinstance(instance.setting, OnMetric):
            yield from _on_simpler_metrics(instance, scope)
        for setting, moved in instance.setting.reduced(requests, scope.sizes):
            yield Instance(instance.problem, setting, tuple(moved))
    if numbers:
        for values in _simpler_numbers(instance, instance.numbers(setting=vary_setting)):
            yield instance.with_numbers(values, setting=vary_setting)


def _on_simpler_metrics(instance: Instance, scope: Scope) -> Iterator[Instance]:
    """Yield the instance without unused points, with coincident points merged, or on a line."""
    setting, requests, metric = instance.setting, instance.requests, instance.setting.metric
    options = [] if "n" in scope.sizes else list(setting.smaller(requests))
    if metric.kind not in ("line", "uniform") and metric.n <= 20:
        lines = (Line(metric.dist(end, p) for p in range(metric.n)) for end in range(metric.n))
        options += [(setting.on(line), requests) for line in lines]
    return (Instance(instance.problem, simpler, tuple(moved)) for simpler, moved in options)


def _simpler_numbers(instance: Instance, values: list[Number]) -> Iterator[list[Number]]:
    """Yield replacements for the instance's numbers: shifted, rescaled, or rounded."""
    if not any(values):
        return
    # Times, and coordinates on a line, can be shifted to start at 0. For other numbers the shift
    # changes the costs, and `keeps` will reject it.
    split = len(values) - len(instance.numbers(setting=False))
    of_setting, times = values[:split], values[split:]
    yield of_setting + _shifted_to_zero(times)
    yield _shifted_to_zero(of_setting) + times

    # Rescale or round all the numbers together.
    yield lowest_terms(values)
    for grid in (1, 10, 1000, 100_000):
        yield [Number(round(value * grid), grid) for value in values]
    largest = max(map(abs, values))
    for top in (1, 2, 3, 4, 5, 6, 7, 8, 9, 12, 20, 50, 99, 840, 9240):
        yield [Number(round(value * top / largest)) for value in values]

    # Replace one value.
    for old in dict.fromkeys(values):
        replacements = map(exact, (0, 1, old // 2, math.floor(old), math.ceil(old), old - 1))
        for new in dict.fromkeys(replacements):
            # Change all its occurrences together first, which preserves ties.
            yield [new if value == old else value for value in values]
            for index, value in enumerate(values):
                if value == old:
                    yield [*values[:index], new, *values[index + 1 :]]


def _shifted_to_zero(values: list[Number]) -> list[Number]:
    smallest = min(values, default=0)
    return [value - smallest for value in values]
