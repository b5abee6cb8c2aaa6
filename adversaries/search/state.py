"""What the methods of one search share: the objective, the budget, and the best instances."""

import math
from collections.abc import Callable
from dataclasses import replace

from adversaries.search.budget import Budget, Exhausted
from adversaries.search.objective import Objective, Trial
from adversaries.search.population import Population
from adversaries.search.scope import Scope
from arena.base.errors import Unsupported
from arena.base.intervals import Undefined
from arena.base.numbers import Number
from arena.model.instance import Instance
from arena.toolkit.generators import SearchRandom

_MAX_REMEMBERED, _FIRST_KEPT = 50_000, 30
_FIRST_SIZE, _STAGE_EVALUATIONS = 8, 10_000
# Numbers that drift beyond this would overflow the floats of an algorithm.
_MAX_BITS = 400
# After this many evaluations with nothing to measure, nothing will come.
_HOPELESS = 5000


class SearchState:
    def __init__(
        self,
        objective: Objective,
        scope: Scope,
        budget: Budget,
        seed: int | str,
        watch: Callable[["SearchState"], None] = lambda search: None,
    ) -> None:
        self.objective, self.scope, self.budget, self.watch = objective, scope, budget, watch
        self.problem = objective.factory.problem
        self.rng = SearchRandom(f"search {seed}")
        self.population = Population()
        self.best: Trial | None = None
        # An infinite score is often a mere additive constant, and leaves nothing to climb. So it
        # is kept aside, and the search goes on among the finite ones.
        self.infinite: Trial | None = None
        self.first: list[Trial] = []  # State that outlives a run makes these go otherwise later.
        self.comparisons = 0  # Those that polishing has recorded, which can be most of the work.
        self.refusal: Exception | None = None
        self._known: dict[Instance, Trial] = {}

    @property
    def current_limits(self) -> Scope:
        """The scope for now. Small instances are quick, so sizes double as the budget goes."""
        most, budget = self.scope.requests, self.budget
        stages = (most // _FIRST_SIZE).bit_length() + (most.bit_count() > 1)
        stage = max(int(budget.spent * stages), budget.used // _STAGE_EVALUATIONS)
        # Where there is no OPT, more requests only cost more.
        size = min(most, _FIRST_SIZE << min(stage, 20)) if self.problem.solve else most
        return self.scope if size == most else replace(self.scope, requests=size)

    def attempt(self, instance: Instance | None, at_least: Number | float = 0) -> Trial | None:
        """Measure an instance. None means that it is useless, or scores below `at_least`."""
        if instance is None or not 0 < len(instance.requests) <= self.scope.requests:
            return None
        self.charge()
        trial = self._known.get(instance)
        if trial is None:
            drifted = not self.scope.setting and _drifted(instance)
            if drifted or not self.scope.allows(instance.setting):
                return None
            try:
                trial = self.objective.measure(instance, at_least)
            except (Unsupported, Undefined) as refusal:
                self.refusal = refusal
            if trial is None:
                return None
            if len(self._known) > _MAX_REMEMBERED:
                self._known.clear()
            self._known[instance] = trial
            self._keep(trial)
            if len(self.first) < _FIRST_KEPT:
                self.first.append(trial)
        return trial if at_least <= trial.score < math.inf else None

    def charge(self) -> None:
        self.budget.charge()
        if self.budget.used > _HOPELESS and not self._known:
            raise Exhausted
        self.watch(self)

    def _keep(self, trial: Trial) -> None:
        if trial.score == math.inf:
            if not self.infinite or trial.size < self.infinite.size:
                self.infinite = trial
        elif not self.best or (trial.score, -trial.size) > (self.best.score, -self.best.size):
            self.best = trial

    def offer(self, instance: Instance | None) -> None:
        """Measure an instance, and let the local search breed from it."""
        if trial := self.attempt(instance):
            self.population.add(trial)


def _drifted(instance: Instance) -> bool:
    return any((x.numerator * x.denominator).bit_length() > _MAX_BITS for x in instance.numbers())
