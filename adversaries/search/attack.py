"""The worst instance of a given size: search, then simplify, then judge it afresh."""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from adversaries.search.budget import Budget, Exhausted
from adversaries.search.growth import Growth, measure_growth
from adversaries.search.objective import Objective, Trial
from adversaries.search.polish import Polisher
from adversaries.search.portfolio import Portfolio
from adversaries.search.scope import Scope
from adversaries.search.simplify import complexity, simplify
from adversaries.search.state import SearchState
from arena.base.errors import InputError, Unrepeatable, Unsupported
from arena.base.numbers import Number, ratio
from arena.engine.evaluation import Result, evaluate, play_once, repeatable
from arena.engine.factory import AlgorithmFactory, AlgorithmSpec, load_algorithm
from arena.engine.worst_case import FaultFound
from arena.model.coin import Coin
from arena.model.instance import Instance

# Tidying up comes on top of the budget. Each of its parts has these limits.
_TIDY_SECONDS = 0.5
_TIDY_EVALUATIONS = 1500
# The share of a ratio with long digits that may be given up for short ones.
_ROUNDING = Number(1, 10_000)
_NOTHING = "these sizes allow no request, or the budget is too small"


@dataclass(frozen=True)
class Attack:
    """`result` is the worst instance found, and `rival` the other algorithm's run on it.

    If its ratio is infinite, `finite` is the worst attack whose ratio is not.
    """

    result: Result
    rival: Result | None = None
    growth: Growth | None = None
    finite: "Attack | None" = None
    evaluations: int = 0
    interrupted: bool = False

    @property
    def ratio(self) -> Number | float | None:
        """ALG over OPT, or over the rival's cost. None after a fault, or without either."""
        alg = self.result.alg
        if self.rival:
            return None if alg is None or self.rival.alg is None else ratio(alg, self.rival.alg)
        return self.result.ratio


def attack(
    problem: str,
    algorithm: AlgorithmSpec,
    *,
    requests: int,
    params: Mapping[str, Any] | None = None,
    versus: AlgorithmSpec | None = None,
    versus_params: Mapping[str, Any] | None = None,
    start: Iterable[Instance] = (),
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    **options: Any,
) -> Attack:
    """Search for the worst instance of at most `requests` requests.

    `options` are the sizes of `--set`, and `setting`. The default budget is 10 seconds.

    >>> print(attack("k-server", "lru", requests=8, k=3, evaluations=500).ratio)
    3
    """
    factory = load_algorithm(problem, algorithm, params)
    rival = None if versus is None else load_algorithm(problem, versus, versus_params)
    scope = Scope.of(factory, {**options, "requests": requests})
    search = SearchState(
        Objective(factory, rival, seed=seed), scope, Budget(seconds, evaluations), seed
    )
    found = run_attack(search, start)
    if found.interrupted:
        raise KeyboardInterrupt
    return found


def run_attack(
    search: SearchState, start: Iterable[Instance] = (), *, explore: bool = True
) -> Attack:
    """Without `explore`, it only picks the worst of the instances to start from, and tidies it."""
    finished = None
    try:
        with suppress(Exhausted):
            for instance in start:
                seed_with(search, instance)
        if explore:
            Portfolio(search).run()
        finished = _finish(search)
    except FaultFound as fault:
        finished = _smallest_fault(search, fault)
    except KeyboardInterrupt:
        search.budget.stop()
    interrupted = search.budget.stopped
    if finished is None:
        if not (worst := search.infinite or search.best):
            if interrupted:
                raise KeyboardInterrupt
            raise InputError(f"no instance could be tried: {search.refusal or _NOTHING}")
        finished = _judged(search.objective, worst.instance)
    return replace(finished, evaluations=search.budget.used, interrupted=interrupted)


def seed_with(search: SearchState, instance: Instance) -> None:
    """Offer a given instance, or if it is too long, its start and some stretches of it."""
    if instance.problem is not search.problem:
        raise InputError(
            f"a starting instance is one of {instance.problem.name}, not {search.problem.name}"
        )
    if search.scope.setting not in (None, instance.setting):
        raise InputError("a starting instance has another setting than the one that is fixed")
    if not search.scope.holds(instance):
        raise InputError(f"a starting instance lies outside the search: {search.scope.describe()}")
    most, spare = search.scope.requests, len(instance.requests) - search.scope.requests
    for first in (0, *range(1, spare + 1, max(1, spare // 50))):
        stretch = instance.requests[first : first + most]
        search.offer(instance.with_requests(stretch) or instance.with_requests(stretch[:-1]))


def _finish(search: SearchState) -> Attack | None:
    budget = search.budget
    _check_repeats(search)
    if search.best:
        search.budget = budget.extra(_TIDY_SECONDS, _TIDY_EVALUATIONS)
        try:
            with suppress(Exhausted):
                Polisher(search).sharpen(search.best)
        finally:
            search.budget = budget
    found = []
    for trial in filter(None, (search.infinite, search.best)):
        instance = _simplest(search, trial)
        growth = None
        # A longer input may well show a fault, but it is beyond the size that was asked for.
        with suppress(FaultFound, Unsupported):
            growth = measure_growth(search.objective, instance, budget)
        found.append(replace(_judged(search.objective, instance), growth=growth))
    return replace(found[0], finite=found[1]) if len(found) > 1 else next(iter(found), None)


def _check_repeats(search: SearchState) -> None:
    """Simplifying could hide that an algorithm does not repeat."""
    factory, seed = search.objective.factory, search.objective.seed
    for trial in () if factory.is_builtin else filter(None, (*search.first, search.best)):
        if play_once(trial.instance, factory, Coin(seed)).acts != trial.acts:
            raise Unrepeatable.of(factory.name)
    if search.best:
        for each in filter(None, (factory, search.objective.rival)):
            repeatable(
                evaluate(search.best.instance, each, seed=seed, with_opt=False, adaptive=True)
            )


def _simplest(search: SearchState, trial: Trial) -> Instance:
    """Fewer requests and points first, and then shorter numbers."""
    least, finite = trial.score, trial.score < math.inf
    if isinstance(least, Number) and least.denominator > 1000 and trial.instance.numbers():
        least -= least * _ROUNDING

    def keeps(instance: Instance) -> bool:
        simpler = search.objective.measure(instance, least) if instance.requests else None
        return (
            simpler is not None and least <= simpler.score and finite == (simpler.score < math.inf)
        )

    instance = _shrunk(search, trial.instance, keeps, numbers=False)
    if finite and (smaller := search.objective.measure(instance)):
        with suppress(Unsupported):
            readable = next(filter(keeps, Polisher(search).readable(smaller)), instance)
            instance = min(instance, readable, key=complexity)
    return _shrunk(search, instance, keeps)


def _smallest_fault(search: SearchState, fault: FaultFound) -> Attack:
    first = _judged(search.objective, fault.instance)
    if first.result.hung or (first.rival and first.rival.hung):
        return first

    def keeps(instance: Instance) -> bool:
        try:
            search.objective.cost(instance, fault.factory)
        except FaultFound:
            return True
        return False

    return _judged(search.objective, _shrunk(search, fault.instance, keeps))


def _shrunk(
    search: SearchState,
    instance: Instance,
    keeps: Callable[[Instance], bool],
    *,
    numbers: bool = True,
) -> Instance:
    budget = search.budget.extra(_TIDY_SECONDS, _TIDY_EVALUATIONS)
    return simplify(instance, keeps, search.scope, budget, numbers=numbers)


def _judged(objective: Objective, instance: Instance) -> Attack:
    def run(factory: AlgorithmFactory) -> Result:
        result = repeatable(evaluate(instance, factory, seed=objective.seed))
        # The search favoured this instance for its samples, so only fresh ones are fair.
        return result if result.exact else evaluate(instance, factory, seed=objective.seed + 1)

    return Attack(run(objective.factory), run(objective.rival) if objective.rival else None)
