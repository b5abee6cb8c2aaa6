"""One search in this process: explore, simplify the worst instance, and judge it afresh."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from adversaries.search.budget import FINISH_OVERTIME, SEARCH_OVERTIME, Budget
from adversaries.search.objective import OPT_SECONDS, Objective, Trial
from adversaries.search.polish import Polisher
from adversaries.search.portfolio import Portfolio
from adversaries.search.result import Attack
from adversaries.search.simplify import complexity, simplify
from adversaries.search.state import SearchState
from arena.base.errors import InputError, Unsupported
from arena.base.numbers import Number
from arena.base.time_limits import time_limit
from arena.engine.evaluation import Result, evaluate, play_once, repeatable
from arena.engine.factory import AlgorithmFactory
from arena.engine.worst_case import FaultFound
from arena.model.coin import Coin
from arena.model.instance import Instance

# Polishing and simplifying the result come on top of the budget. Each stage has these limits.
_TIDY_SECONDS = 0.5
_TIDY_EVALUATIONS = 1500
# A ratio with a large denominator may fall by this share, in return for shorter numbers.
_ROUNDING = Number(1, 10_000)
_DRAFT_SECONDS = 0.5
_SHARE_FOR_OPT = 0.2
_NOTHING = "these sizes allow no request, or the budget is too small"


def run_attack(
    search: SearchState, start: Iterable[Instance] = (), *, explore: bool = True
) -> Attack:
    """Try the instances in `start`, search on if `explore` is set, and return the worst."""
    finished = None
    try:
        with search.budget.cut_off(SEARCH_OVERTIME, lambda: search.best or search.infinite):
            for instance in start:
                seed_with(search, instance)
        if explore:
            Portfolio(search).run()
        finished = _finish(search)
    except FaultFound as fault:
        finished = smallest_fault(search, fault)
    except KeyboardInterrupt:
        search.budget.stop()
    interrupted = search.budget.stopped
    if finished is None:
        worst = search.infinite or search.best
        if not worst:
            if interrupted:
                raise KeyboardInterrupt
            raise InputError(f"no instance could be tried: {search.refusal or _NOTHING}")
        finished = judged(search.objective, worst.instance)
    return replace(finished, evaluations=search.budget.used, interrupted=interrupted)


def seed_with(search: SearchState, instance: Instance) -> None:
    """Add a given instance to the search. If it is too long, add some stretches of it."""
    if instance.problem is not search.problem:
        raise InputError(
            f"a starting instance is one of {instance.problem.name}, not {search.problem.name}"
        )
    if search.scope.setting not in (None, instance.setting):
        raise InputError("a starting instance has another setting than the one that is fixed")
    if not search.scope.holds(instance):
        raise InputError(f"a starting instance lies outside the search: {search.scope.describe()}")
    most = search.scope.requests
    spare = len(instance.requests) - most
    for first in (0, *range(1, spare + 1, max(1, spare // 50))):
        stretch = instance.requests[first : first + most]
        search.offer(instance.with_requests(stretch) or instance.with_requests(stretch[:-1]))


def _finish(search: SearchState) -> Attack | None:
    """Polish and simplify the best instances."""
    budget = search.budget
    with budget.cut_off(FINISH_OVERTIME / 2):
        _check_repeats(search)
        if search.best:
            search.budget = budget.extra(_TIDY_SECONDS, _TIDY_EVALUATIONS)
            try:
                Polisher(search).try_vertex(search.best)
            finally:
                search.budget = budget
    found = []
    for trial in filter(None, (search.infinite, search.best)):
        instance = _simplest(search, trial)
        found.append(judged(search.objective, instance, seconds_for_opt(budget)))
    if len(found) > 1:
        return replace(found[0], finite=found[1])
    return found[0] if found else None


def _check_repeats(search: SearchState) -> None:
    """Refuse an algorithm that does not repeat, before simplifying can hide the evidence."""
    factory, seed = search.objective.factory, search.objective.seed
    if not factory.is_builtin:
        for trial in filter(None, (*search.first, search.best)):
            if play_once(trial.instance, factory, Coin(seed)).acts != trial.acts:
                raise factory.unrepeatable()
    if search.best:
        for each in filter(None, (factory, search.objective.rival)):
            repeatable(
                evaluate(search.best.instance, each, seed=seed, with_opt=False, adaptive=True)
            )


def _simplest(search: SearchState, trial: Trial) -> Instance:
    """An instance that is as bad, with fewer requests and points, and then shorter numbers."""
    least, finite = trial.score, trial.score < math.inf
    if isinstance(least, Number) and least.denominator > 1000 and trial.instance.numbers():
        least -= least * _ROUNDING

    def keeps(instance: Instance) -> bool:
        simpler = search.objective.measure(instance, least) if instance.requests else None
        return (
            simpler is not None and least <= simpler.score and finite == (simpler.score < math.inf)
        )

    instance = _shrunk(search, trial.instance, keeps, numbers=False)
    with search.budget.cut_off(FINISH_OVERTIME), suppress(Unsupported):
        if finite and (smaller := search.objective.measure(instance)):
            readable = next(filter(keeps, Polisher(search).readable(smaller)), instance)
            instance = min(instance, readable, key=complexity)
    return _shrunk(search, instance, keeps)


def smallest_fault(search: SearchState, fault: FaultFound) -> Attack:
    """Shrink an instance on which an algorithm breaks the rules, and evaluate the result."""
    seconds = seconds_for_opt(search.budget)
    first = judged(search.objective, fault.instance, seconds)
    if first.result.hung or (first.rival and first.rival.hung):
        return first

    def keeps(instance: Instance) -> bool:
        try:
            search.objective.cost(instance, fault.factory)
        except FaultFound:
            return True
        return False

    return judged(search.objective, _shrunk(search, fault.instance, keeps), seconds)


def _shrunk(
    search: SearchState,
    instance: Instance,
    keeps: Callable[[Instance], bool],
    *,
    numbers: bool = True,
) -> Instance:
    budget = search.budget.extra(_TIDY_SECONDS, _TIDY_EVALUATIONS)
    with search.budget.cut_off(FINISH_OVERTIME):
        instance = simplify(instance, keeps, search.scope, budget, numbers=numbers)
    return instance


def seconds_for_opt(budget: Budget) -> float | None:
    """The time for the optimum of a search's result. None means the solver's default."""
    if budget.seconds is None and not budget.stopped:
        return None
    return max(OPT_SECONDS, 0 if budget.stopped else _SHARE_FOR_OPT * (budget.allowed or 0))


class Drafts:
    """Builds witnesses for a checkpoint. They are not simplified, and OPT gets little time."""

    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        self._last: Instance | None = None

    def of(self, instance: Instance | None) -> dict[str, Any] | None:
        """Return the witness of an instance, or None if it was the last one too."""
        if instance is None or instance == self._last:
            return None
        self._last = instance
        with time_limit(None):
            return judged(self._objective, instance, _DRAFT_SECONDS)._witness()

    def of_best(self, search: SearchState) -> dict[str, Any] | None:
        top = search.infinite or search.best
        return self.of(top.instance if top else None)


def judged(objective: Objective, instance: Instance, seconds: float | None = None) -> Attack:
    """Evaluate an instance from scratch. `seconds` limits the time for the optimum."""

    def run(factory: AlgorithmFactory) -> Result:
        result = evaluate(instance, factory, seed=objective.seed, seconds=seconds)
        if not result.exact:
            # The search chose this instance for its samples, so only fresh samples are unbiased.
            fresh = evaluate(instance, factory, seed=objective.seed + 1, with_opt=False)
            result = replace(fresh, optimum=result.optimum)
        return repeatable(result)

    with time_limit(None):
        return Attack(run(objective.factory), run(objective.rival) if objective.rival else None)
