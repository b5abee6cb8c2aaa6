"""The worst instance of a given size: search, then simplify, then judge it afresh."""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from adversaries.search.budget import Budget, Exhausted
from adversaries.search.growth import Growth, measure_growth
from adversaries.search.objective import Faulted, Objective, Trial
from adversaries.search.polish import Polisher
from adversaries.search.portfolio import Portfolio
from adversaries.search.scope import Scope
from adversaries.search.simplify import complexity, simplify
from adversaries.search.state import Hunt
from arena.base.errors import InputError, Unrepeatable, Unsupported
from arena.base.numbers import Number, ratio
from arena.engine.evaluation import Result, evaluate, play_once, repeatable
from arena.engine.factory import AlgorithmSpec, Entrant, enter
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
    entrant = enter(problem, algorithm, params)
    rival = None if versus is None else enter(problem, versus, versus_params)
    scope = Scope.of(entrant, {**options, "requests": requests})
    hunt = Hunt(Objective(entrant, rival, seed=seed), scope, Budget(seconds, evaluations), seed)
    found = run_attack(hunt, start)
    if found.interrupted:
        raise KeyboardInterrupt
    return found


def run_attack(hunt: Hunt, start: Iterable[Instance] = (), *, search: bool = True) -> Attack:
    """Without `search`, it only picks the worst of the instances to start from, and tidies it."""
    finished = None
    try:
        with suppress(Exhausted):
            for instance in start:
                plant(hunt, instance)
        if search:
            Portfolio(hunt).run()
        finished = _finish(hunt)
    except Faulted as fault:
        finished = _smallest_fault(hunt, fault)
    except KeyboardInterrupt:
        hunt.budget.stop()
    interrupted = hunt.budget.stopped
    if finished is None:
        if not (worst := hunt.infinite or hunt.best):
            if interrupted:
                raise KeyboardInterrupt
            raise InputError(f"no instance could be tried: {hunt.refusal or _NOTHING}")
        finished = _judged(hunt.objective, worst.instance)
    return replace(finished, evaluations=hunt.budget.used, interrupted=interrupted)


def plant(hunt: Hunt, instance: Instance) -> None:
    """Offer a given instance, or if it is too long, its start and some stretches of it."""
    if instance.problem is not hunt.problem:
        raise InputError(
            f"a starting instance is one of {instance.problem.name}, not {hunt.problem.name}"
        )
    if hunt.scope.setting not in (None, instance.setting):
        raise InputError("a starting instance has another setting than the one that is fixed")
    if not hunt.scope.holds(instance):
        raise InputError(f"a starting instance lies outside the search: {hunt.scope.describe()}")
    most, spare = hunt.scope.requests, len(instance.requests) - hunt.scope.requests
    for first in (0, *range(1, spare + 1, max(1, spare // 50))):
        stretch = instance.requests[first : first + most]
        hunt.offer(instance.with_requests(stretch) or instance.with_requests(stretch[:-1]))


def _finish(hunt: Hunt) -> Attack | None:
    budget = hunt.budget
    _check_repeats(hunt)
    if hunt.best:
        hunt.budget = budget.extra(_TIDY_SECONDS, _TIDY_EVALUATIONS)
        try:
            with suppress(Exhausted):
                Polisher(hunt).sharpen(hunt.best)
        finally:
            hunt.budget = budget
    found = []
    for trial in filter(None, (hunt.infinite, hunt.best)):
        instance = _simplest(hunt, trial)
        growth = None
        # A longer input may well show a fault, but it is beyond the size that was asked for.
        with suppress(Faulted, Unsupported):
            growth = measure_growth(hunt.objective, instance, budget)
        found.append(replace(_judged(hunt.objective, instance), growth=growth))
    return replace(found[0], finite=found[1]) if len(found) > 1 else next(iter(found), None)


def _check_repeats(hunt: Hunt) -> None:
    """Simplifying could hide that an algorithm does not repeat."""
    entrant, seed = hunt.objective.entrant, hunt.objective.seed
    for trial in () if entrant.from_catalogue else filter(None, (*hunt.first, hunt.best)):
        if play_once(trial.instance, entrant, Coin(seed)).acts != trial.acts:
            raise Unrepeatable.of(entrant.name)
    if hunt.best:
        for each in filter(None, (entrant, hunt.objective.rival)):
            repeatable(evaluate(hunt.best.instance, each, seed=seed, with_opt=False, adaptive=True))


def _simplest(hunt: Hunt, trial: Trial) -> Instance:
    """Fewer requests and points first, and then shorter numbers."""
    least, finite = trial.score, trial.score < math.inf
    if isinstance(least, Number) and least.denominator > 1000 and trial.instance.numbers():
        least -= least * _ROUNDING

    def keeps(instance: Instance) -> bool:
        simpler = hunt.objective.measure(instance, least) if instance.requests else None
        return (
            simpler is not None and least <= simpler.score and finite == (simpler.score < math.inf)
        )

    instance = _shrunk(hunt, trial.instance, keeps, numbers=False)
    if finite and (smaller := hunt.objective.measure(instance)):
        with suppress(Unsupported):
            readable = next(filter(keeps, Polisher(hunt).readable(smaller)), instance)
            instance = min(instance, readable, key=complexity)
    return _shrunk(hunt, instance, keeps)


def _smallest_fault(hunt: Hunt, fault: Faulted) -> Attack:
    first = _judged(hunt.objective, fault.instance)
    if first.result.hung or (first.rival and first.rival.hung):
        return first

    def keeps(instance: Instance) -> bool:
        try:
            hunt.objective.cost(instance, fault.entrant)
        except Faulted:
            return True
        return False

    return _judged(hunt.objective, _shrunk(hunt, fault.instance, keeps))


def _shrunk(
    hunt: Hunt, instance: Instance, keeps: Callable[[Instance], bool], *, numbers: bool = True
) -> Instance:
    budget = hunt.budget.extra(_TIDY_SECONDS, _TIDY_EVALUATIONS)
    return simplify(instance, keeps, hunt.scope, budget, numbers=numbers)


def _judged(objective: Objective, instance: Instance) -> Attack:
    def run(entrant: Entrant) -> Result:
        result = repeatable(evaluate(instance, entrant, seed=objective.seed))
        # The search favoured this instance for its samples, so only fresh ones are fair.
        return result if result.exact else evaluate(instance, entrant, seed=objective.seed + 1)

    return Attack(run(objective.entrant), run(objective.rival) if objective.rival else None)
