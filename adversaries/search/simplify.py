"""Shrinking: reducing an instance to a simpler one that still shows the same result.

As in property-based testing, it greedily tries to delete requests, to simplify the setting and to
round the numbers, until no such step is accepted. A long instance is first shrunk as a program, by
the steps of `simplify_programs.py`.
"""

import json
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import combinations, islice

from adversaries.search.budget import Budget, Exhausted
from adversaries.search.scope import Scope
from adversaries.search.simplify_programs import ProgramShrinker
from arena.base.errors import Unsupported
from arena.base.numbers import Number, exact, lowest_terms
from arena.model.folding import fold, size
from arena.model.instance import Instance
from arena.model.metrics import Line
from arena.model.problem import OnMetric
from arena.model.timed_programs import without_times

# An instance of at most so many requests is easy to read, whether or not it folds.
_SHORT = 32
# A candidate is charged one more evaluation for every so many requests, to bound the work.
_REQUESTS_PER_EVALUATION = 500
# While an instance is long, only so many of the simpler settings are tried at a time.
_SETTINGS_PER_PASS = 20
# Numbers up to this size are also lowered in steps of 1.
_COUNTED_DOWN = 1000


def complexity(instance: Instance) -> tuple[int, int, int, str]:
    """Return a sort key that prefers fewer requests, then a shorter file, then smaller numbers."""
    # A long instance has few distinct requests, so each is written only once.
    counts = Counter(instance.requests)
    texts = {request: json.dumps(request.to_json()) for request in counts}
    setting = json.dumps(instance.setting.to_json())
    written = setting + "".join(map(texts.__getitem__, instance.requests))
    total = _sum_of_numbers(setting)
    total += sum(_sum_of_numbers(texts[request]) * count for request, count in counts.items())
    return len(instance.requests), len(written), total, written


def _sum_of_numbers(text: str) -> int:
    return sum(exact(digits).numerator for digits in re.findall("[0-9]+", text))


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
    shrinker = _Shrinker(instance, keeps, scope, budget)
    with suppress(Exhausted):
        before = None
        while shrinker.instance is not before:
            before = shrinker.instance
            shrinker.shrink_program(fine=False)
            shrinker.shrink_program(fine=True)
            while shrinker.accept_first(_candidates(shrinker.instance, scope, numbers)):
                pass
    return shrinker.instance


class _Shrinker:
    """Holds the simplest instance so far, and tries candidates to replace it."""

    def __init__(
        self, instance: Instance, keeps: Callable[[Instance], bool], scope: Scope, budget: Budget
    ) -> None:
        self.instance, self._complexity = instance, complexity(instance)
        self._keeps, self._scope, self._budget = keeps, scope, budget
        self._tried = {instance}

    def accept(self, candidate: Instance) -> bool:
        """Make the candidate the current instance, if it is simpler and shows the same result."""
        if self._budget.spent == 1:
            raise Exhausted
        fitted = self._scope.fitted(candidate)
        if fitted is None or fitted in self._tried or not self._scope.allows(fitted.setting):
            return False
        candidate = fitted
        measured = complexity(candidate)
        if measured >= self._complexity:
            return False
        self._tried.add(candidate)
        for _ in range(1 + len(candidate.requests) // _REQUESTS_PER_EVALUATION):
            self._budget.charge()
        with suppress(Unsupported):
            if self._keeps(candidate):
                self.instance, self._complexity = candidate, measured
                return True
        return False

    def accept_first(self, candidates: Iterable[Instance | None]) -> bool:
        return any(self.accept(candidate) for candidate in candidates if candidate)

    def shrink_program(self, *, fine: bool) -> None:
        """Repeat passes over the program, for as long as the instance is long and they help."""
        before = None
        while self.instance is not before and len(self.instance.requests) > _SHORT:
            before = self.instance
            ProgramShrinker(self.instance, self.accept, fine).shorten()
            # A smaller setting often needs far fewer rounds, so look for those before going on.
            settings = _in_simpler_settings(self.instance, self._scope)
            if not self.accept_first(islice(settings, _SETTINGS_PER_PASS)):
                ProgramShrinker(self.instance, self.accept, fine).thin_out()


def _candidates(instance: Instance, scope: Scope, numbers: bool) -> Iterator[Instance | None]:
    """Yield the results of one shrinking step, largest steps first. None is an invalid result.

    If the instance is long and folds well, steps that would break up its loops are left out.
    """
    count, folded_size = len(instance.requests), _folded_size(instance)
    folds = count > _SHORT and 2 * folded_size < count
    if not folds:
        yield from _with_fewer_requests(instance)
    yield from _in_simpler_settings(instance, scope)
    if numbers:
        vary_setting = scope.setting is None
        for values in _simpler_numbers(instance, instance.numbers(setting=vary_setting), folds):
            simpler = instance.with_numbers(values, setting=vary_setting)
            if simpler and not (folds and _folded_size(simpler) > folded_size):
                yield simpler


def _folded_size(instance: Instance) -> int:
    return size(fold(without_times(instance.requests)))


def _with_fewer_requests(instance: Instance) -> Iterator[Instance | None]:
    requests, count = instance.requests, len(instance.requests)
    # Delete a block of consecutive requests, halving its length each time.
    lengths = {count >> shift for shift in range(count.bit_length())} | {2}
    for length in sorted(lengths, reverse=True):
        for start in range(0, count, max(1, length // 2)):
            yield instance.with_requests(requests[:start] + requests[start + length :])
    if count <= 16:
        for pair in combinations(range(count), 2):
            yield instance.with_requests(r for index, r in enumerate(requests) if index not in pair)


def _in_simpler_settings(instance: Instance, scope: Scope) -> Iterator[Instance]:
    if scope.setting is not None:
        return
    if isinstance(instance.setting, OnMetric):
        yield from _on_simpler_metrics(instance, scope)
    for setting, moved in instance.setting.reduced(instance.requests, scope.sizes):
        yield Instance(instance.problem, setting, tuple(moved))


def _on_simpler_metrics(instance: Instance, scope: Scope) -> Iterator[Instance]:
    """Yield the instance without unused points, with coincident points merged, or on a line."""
    setting, requests, metric = instance.setting, instance.requests, instance.setting.metric
    options = [] if "n" in scope.sizes else list(setting.smaller(requests))
    if metric.kind not in ("line", "uniform") and metric.n <= 20:
        lines = (Line(metric.dist(end, p) for p in range(metric.n)) for end in range(metric.n))
        options += [(setting.on(line), requests) for line in lines]
    return (Instance(instance.problem, simpler, tuple(moved)) for simpler, moved in options)


def _simpler_numbers(
    instance: Instance, values: list[Number], folds: bool
) -> Iterator[list[Number]]:
    """Yield replacements for the instance's numbers: shifted, rescaled, or rounded.

    If the instance `folds`, its times change only all together.
    """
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
    for top in (1, 2, 3, 4, 5, 6, 7, 8, 9, 12, 20, 50, 99, 840, 9240, 100_000, 1_000_000):
        yield [Number(round(value * top / largest)) for value in values]

    # Replace one value.
    for old in dict.fromkeys(of_setting if folds else values):
        for new in dict.fromkeys(_simpler_values(old)):
            # Change all its occurrences together first, which preserves ties.
            yield [new if value == old else value for value in values]
            for index, value in enumerate(values):
                if value == old:
                    yield [*values[:index], new, *values[index + 1 :]]


def _simpler_values(old: Number) -> Iterator[Number]:
    yield from map(exact, (0, 1, old // 2, math.floor(old), math.ceil(old)))
    # Counting a large number down takes many runs, and only turns 29999 into 29989.
    if abs(old) <= _COUNTED_DOWN:
        yield old - 1
    for grid in (10, 1000, 100_000):
        if old.denominator > grid:
            yield Number(math.floor(old * grid), grid)
            yield Number(math.ceil(old * grid), grid)


def _shifted_to_zero(values: list[Number]) -> list[Number]:
    smallest = min(values, default=0)
    return [value - smallest for value in values]
