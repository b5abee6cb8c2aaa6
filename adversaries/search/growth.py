"""How the costs grow along a loop. That tells a true ratio from an additive constant."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from adversaries.search.budget import Budget, Exhausted
from adversaries.search.copies import Copies
from adversaries.search.objective import OPT_SECONDS, Objective
from adversaries.search.programs.loops import LoopSearch, Measured
from adversaries.search.programs.rates import Rate, rate_of_costs, ratio_of
from adversaries.search.scope import Scope
from arena.base.display import short_repr
from arena.base.numbers import ZERO, Number, pretty, text
from arena.engine.evaluation import opt
from arena.engine.factory import AlgorithmFactory
from arena.model.instance import Instance

# The table of costs has at most this many rounds and requests. An optimum with times is slower.
_MAX_ROUNDS = 24
_LONGEST = 600
_LONGEST_WITH_TIMES = 48
# The fewest rounds from which a rate is estimated.
_MIN_ROUNDS = 6
# After a search for the worst instance, each stage of finding its growth has these limits.
_SECONDS = 0.5
_EVALUATIONS = 40
_WORK = 8000
# A careful measurement doubles the number of copies until it has taken this many steps.
_LATE_STEPS = 4000


@dataclass(frozen=True, repr=False)
class Growth:
    """How the costs grow on an endless input: a prefix, and then a loop again and again.

    The baseline is OPT, or the rival's cost. Where requests have times, the rounds lie far apart.

    Attributes:
        prefix: The requests before the loop.
        loop: The requests of one round.
        costs: After 0, 1, 2, ... rounds, the algorithm's cost and the baseline.
        ratio: The growth of the algorithm's cost over that of the baseline, or None if the
            algorithm's cost stops growing or levels off.
        period: The number of rounds that `rise` refers to.
        rise: What `period` rounds add to the two costs in the long run.
        steady: Whether both costs rose by exactly that, period after period. If not, `rise` and
            `ratio` have been moved to the safe side.
        proved: Whether the states of both sides recur, so that the loop forces at least `ratio`
            for ever. If not, the ratio is measured.
        rounds: How many rounds of the algorithm were run.

    Examples:
        >>> import arena
        >>> growth = arena.attack("k-server", "lru", k=2, evaluations=50, asymptotic=True).growth
        >>> print(growth.ratio, growth.proved)
        2 True
    """

    prefix: Sequence[Any]
    loop: Sequence[Any]
    costs: list[tuple[Number, Number]]
    ratio: Number | float | None
    period: int
    rise: tuple[Number, Number]
    steady: bool
    proved: bool
    rounds: int

    def to_json(self) -> dict[str, Any]:
        """The value of the key `growth` in the output of `arena attack --json`."""
        return {
            "prefix": [request.to_json() for request in self.prefix],
            "loop": [request.to_json() for request in self.loop],
            "alg": [text(alg) for alg, _ in self.costs],
            "baseline": [text(base) for _, base in self.costs],
            "ratio": text(self.ratio),
            "steady": self.steady,
            "proved": self.proved,
            "rounds": self.rounds,
        }

    def __str__(self) -> str:
        loop = f"Along a loop of length {len(self.loop):,}"
        if self.ratio is None:
            return f"{loop}, ALG stops growing or levels off."
        certainty = "proved" if self.proved else f"measured over {self.rounds:,} rounds"
        return f"{loop}, the ratio in the long run is {pretty(self.ratio)} ({certainty})."

    def __repr__(self) -> str:
        return short_repr(self, ratio=self.ratio, proved=self.proved, rounds=self.rounds)


def growth_after(
    objective: Objective, scope: Scope, instance: Instance, budget: Budget
) -> Growth | None:
    """Find the worst loop to follow an instance with. None if the problem has no loops."""
    problem = instance.problem
    if not (problem.solve and problem.repeats_cost and instance.requests):
        return None
    if problem.has_times:
        return growth_of_copies(objective, instance, budget)
    search = LoopSearch(objective, scope, budget.extra(_SECONDS, _EVALUATIONS), objective.seed)
    search.continue_instance(instance)
    if best := search.best(_WORK):
        return growth_of_lasso(objective, best, budget)

    def repeated(rounds: int) -> Instance:
        return Instance(problem, instance.setting, instance.requests * (rounds + 1))

    # No loop was found to keep the algorithm paying, which the table of the plainest one shows.
    costs = _table(objective, repeated, _LONGEST // len(instance.requests), budget)
    requests = instance.requests
    return Growth(requests, requests, costs, None, 1, (ZERO, ZERO), False, False, len(costs) - 1)


def growth_of_lasso(objective: Objective, found: Measured, budget: Budget) -> Growth:
    lasso = found.lasso
    costs = _table(objective, lasso.unrolled, _LONGEST // len(lasso.loop), budget)
    return _growth(lasso.prefix, lasso.loop, costs, found.alg, found.base)


def growth_of_copies(
    objective: Objective, instance: Instance, budget: Budget, *, careful: bool = False
) -> Growth | None:
    """Repeat an instance whose requests have times. None if too few rounds fit in the budget.

    If it is `careful`, the algorithms also run far beyond the table, where OPT would be too slow.
    """
    copies = Copies(objective, instance)
    rounds = max(_MIN_ROUNDS, _LONGEST_WITH_TIMES // len(instance.requests))
    costs = _table(objective, lambda count: copies.instance(count + 1), rounds, budget)
    if len(costs) <= _MIN_ROUNDS:
        return None
    alg = rate_of_costs([alg for alg, _ in costs], upper=False)
    base = rate_of_costs([base for _, base in costs], upper=True)
    if careful:
        alg = _with_late_rounds(objective, objective.factory, copies, alg, upper=False)
        if objective.rival:
            base = _with_late_rounds(objective, objective.rival, copies, base, upper=True)
    return _growth(instance.requests, instance.requests, costs, alg, base)


def _with_late_rounds(
    objective: Objective, factory: AlgorithmFactory, copies: Copies, early: Rate, *, upper: bool
) -> Rate:
    """Measure a rate again after many copies, and keep whichever is on the safe side."""
    count, first_step = early.rounds, objective.steps
    while True:
        count *= 2
        cost, _ = objective.cost(copies.instance(count), factory)
        if objective.steps - first_step > _LATE_STEPS:
            break
    window = early.period * max(1, count // (8 * early.period))
    rise = cost - objective.cost(copies.instance(count - window), factory)[0]
    late = Rate(max(ZERO, rise), window, count, steady=False, proved=False)
    is_safer = late.per_round > early.per_round if upper else late.per_round < early.per_round
    return late if is_safer else early._replace(rounds=count)


def _growth(
    prefix: Sequence[Any],
    loop: Sequence[Any],
    costs: list[tuple[Number, Number]],
    alg: Rate,
    base: Rate,
) -> Growth:
    steady = alg.steady and base.steady
    period = math.lcm(alg.period, base.period) if steady else 1
    rise = alg.per_round * period, base.per_round * period
    proved = alg.proved and base.proved
    return Growth(
        prefix, loop, costs, ratio_of(alg, base), period, rise, steady, proved, alg.rounds
    )


def _table(
    objective: Objective, after: Callable[[int], Instance], rounds: int, budget: Budget
) -> list[tuple[Number, Number]]:
    """The algorithm's cost and the baseline after 0, 1, 2, ... rounds, while there is time."""
    costs = [_costs(objective, after(0))]
    limit = budget.extra(_SECONDS, max(2, min(_MAX_ROUNDS, rounds)))
    with suppress(Exhausted):
        while True:
            limit.charge()
            costs.append(_costs(objective, after(len(costs))))
    return costs


def _costs(objective: Objective, instance: Instance) -> tuple[Number, Number]:
    alg, _ = objective.cost(instance, objective.factory)
    if objective.rival:
        return alg, objective.cost(instance, objective.rival)[0]
    return alg, opt(instance, seconds=OPT_SECONDS).upper
