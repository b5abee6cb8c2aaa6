"""What the methods of one search share: the objective, the budget, and the best instances."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace

from adversaries.search.budget import Budget, Exhausted
from adversaries.search.objective import Objective, Trial
from adversaries.search.population import Population
from adversaries.search.scope import Scope
from arena.base.errors import Unsupported
from arena.base.intervals import Undefined
from arena.base.numbers import Number, approximate
from arena.model.instance import Instance
from arena.model.referee import Foul
from arena.model.solutions import Act
from arena.toolkit.generators import SearchRandom

# The cache of evaluated instances is emptied when it grows beyond this.
_MAX_CACHED = 50_000
# The length of `SearchState.first`.
_FIRST_KEPT = 30
# The length of `SearchState.local_optima`.
_MAX_WAITING = 200
# The limit on requests starts at this size, and doubles at least once in so many evaluations.
_FIRST_SIZE, _STAGE_EVALUATIONS = 8, 10_000
# It also doubles whenever the remaining budget has shrunk by this factor.
_STAGE_SHRINK = 1.5
# Repeated mutation can make numbers longer than this, which would overflow an algorithm's floats.
_MAX_BITS = 400
# The search ends if this many evaluations have not produced a single trial.
_GIVE_UP_AFTER = 5000
# The typical time of evaluating an instance of up to `_FIRST_SIZE` requests, and of tracing one
# comparison.
_EVALUATION_SECONDS, _COMPARISON_SECONDS = 5e-4, 1e-5


class SearchState:
    """Evaluates instances for the search methods, charges the budget, and remembers the best.

    Attributes:
        watch: Called at each evaluation, for example to show progress.
        population: The good instances that the methods start from.
        best: The trial with the highest finite score, and among those the fewest requests.
        infinite: The smallest trial with an infinite score. Such a score often reflects only an
            additive constant, and cannot be improved. So it is kept apart, and the search goes on
            among the finite scores.
        first: The earliest trials. Rerunning them at the end detects an algorithm that keeps state
            from one run to the next.
        local_optima: The offered instances and local optima that scaling up has not yet seen.
        comparisons: The number of comparisons that polishing has traced. They can be most of the
            work.
        refusal: The latest reason why the algorithm or the bound was undefined on an instance.
    """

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
        objective.tick = scope.ranges.tick
        self.rng = SearchRandom(f"search {seed}")
        self.population = Population()
        self.best: Trial | None = None
        self.infinite: Trial | None = None
        self.first: list[Trial] = []
        self.local_optima: deque[Trial] = deque(maxlen=_MAX_WAITING)
        self.comparisons = 0
        self.refusal: Exception | None = None
        self._modelled_work = 0.0
        self._known: dict[Instance, Trial] = {}

    @property
    def current_limits(self) -> Scope:
        """The scope with the current limit on requests.

        Small instances are quick to evaluate, so the limit starts low and doubles in stages. The
        stages do not depend on the user's limit. So a higher limit changes nothing in a search
        until the lower one would have held it back.
        """
        if not self.problem.solve:
            return self.scope  # The score is then the cost, which more requests only increase.
        budget = self.budget
        stage = int(-math.log(max(1 - budget.spent, 1e-9), _STAGE_SHRINK))
        stage = max(stage, budget.used // _STAGE_EVALUATIONS)
        if self.scales_up:
            stage //= 4  # Scaling up reaches the larger sizes sooner than editing does.
        size = _FIRST_SIZE << min(stage, 20)
        return self.scope if size >= self.scope.requests else replace(self.scope, requests=size)

    @property
    def scales_up(self) -> bool:
        """Whether `scaling` is used: the problem has enlargements, and there is room for them."""
        has_enlargements = bool(self.problem.search and self.problem.search.enlargements)
        return has_enlargements and self.scope.max_requests >= _FIRST_SIZE

    @property
    def work(self) -> float:
        """The work done so far, in seconds.

        Without a time limit the search must not depend on the clock, so this is then an estimate
        from the number and the sizes of the evaluations.
        """
        if self.budget.seconds:
            return self.budget.spent * self.budget.seconds
        return self._modelled_work + self.comparisons * _COMPARISON_SECONDS

    def attempt(self, instance: Instance | None, at_least: Number | float = 0) -> Trial | None:
        """Evaluate an instance, and update `best` and `infinite`.

        The result is None if the instance is missing, empty, out of scope or refused by the
        algorithm, or if its score is infinite or below `at_least`.
        """
        if instance is None or not 0 < len(instance.requests) <= self.scope.max_requests:
            return None
        self.charge()
        if (instance := self.scope.fitted(instance)) is None:
            return None
        trial = self._known.get(instance)
        if trial is None:
            too_long = not self.scope.setting and _has_huge_numbers(instance)
            if too_long or not self.scope.allows(instance.setting):
                return None
            size = len(instance.requests)
            self._modelled_work += _EVALUATION_SECONDS * max(1, size / _FIRST_SIZE) ** 2
            try:
                trial = self.objective.measure(instance, at_least)
            except (Unsupported, Undefined) as refusal:
                self.refusal = refusal
            if trial is None:
                return None
            if len(self._known) > _MAX_CACHED:
                self._known.clear()
            self._known[instance] = trial
            self._update_best(trial)
            if len(self.first) < _FIRST_KEPT:
                self.first.append(trial)
        return trial if at_least <= trial.score < math.inf else None

    def ratio_against(self, instance: Instance | None, offline: Sequence[Act]) -> float:
        """Return the ratio to a given offline solution, which is much faster than to OPT.

        It is 0 if the instance is missing or refused, or if the solution is not legal on it.
        """
        objective = self.objective
        self.charge()
        instance = self.scope.fitted(instance)
        if instance is None or not self.scope.allows(instance.setting):
            return 0
        try:
            base = objective.base(instance, offline)
            cost, _ = objective.cost(instance, objective.factory)
        except (Foul, Unsupported):
            return 0
        return approximate(cost / base) if base else 0

    def charge(self) -> None:
        """Count one evaluation, or raise `Exhausted` if the search must end."""
        self.budget.charge()
        if self.budget.used > _GIVE_UP_AFTER and not self._known:
            raise Exhausted
        self.watch(self)

    def _update_best(self, trial: Trial) -> None:
        if trial.score == math.inf:
            if not self.infinite or trial.size < self.infinite.size:
                self.infinite = trial
        elif not self.best or (trial.score, -trial.size) > (self.best.score, -self.best.size):
            self.best = trial

    def offer(self, instance: Instance | None) -> None:
        """Evaluate an instance, and offer it to the population."""
        if trial := self.attempt(instance):
            self.population.add(trial)
            self.local_optima.append(trial)


def _has_huge_numbers(instance: Instance) -> bool:
    return any((x.numerator * x.denominator).bit_length() > _MAX_BITS for x in instance.numbers())
