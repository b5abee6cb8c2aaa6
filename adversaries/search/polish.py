"""LP polishing: optimizing an instance's times and distances by linear programming.

Random mutation finds the structure of a bad instance, but rarely the exact numbers. Polishing
traces one run to find its linear region, in which the algorithm makes the same decisions, and
solves an LP for the point of that region with the highest ratio. It then perturbs the solution to
reach a neighbouring region, where the algorithm decides differently, and repeats.

The LP works in floats, so its solution is only a candidate. Its score comes from an exact run.
"""

from collections.abc import Iterator
from typing import cast

from adversaries.search.linear import Tape, TooManyComparisons
from adversaries.search.objective import Trial
from adversaries.search.region import LinearRegion
from adversaries.search.state import SearchState
from arena.base.errors import InputError
from arena.base.numbers import Number, lowest_terms
from arena.engine.worst_case import FaultFound
from arena.model.instance import Instance
from arena.model.referee import Foul
from arena.toolkit.mutations.parent import power_of_two

# The LP scales the algorithm's cost to this, and keeps strict inequalities by a margin of 1. The
# number has many divisors, so that most vertices have integer coordinates.
SCALED_COST = 720_720
MAX_VARIABLES = 150
# Polishing ends after this many regions in a row without a clear improvement.
MAX_FAILURES = 4
# An instance is polished only if it has this fraction of the score needed to join the population.
MIN_SCORE_FRACTION = 0.7
# What a traced run and its LP are charged to the budget.
_EVALUATIONS_PER_LP = 8


class Polisher:
    """Polishes the instances of one search. The numbers of a fixed setting are left unchanged."""

    def __init__(self, search: SearchState) -> None:
        self.search = search
        self._vary_setting = search.scope.setting is None
        self._polished: set[Instance] = set()

    def polish(self, trial: Trial) -> Trial:
        """Optimize the trial's region and then neighbouring ones, and return the best trial."""
        if not self._can_polish(trial):
            return trial
        if trial.score < MIN_SCORE_FRACTION * self.search.population.threshold(trial.size):
            return trial
        # If its own region was optimized earlier, begin with a neighbour.
        start: Trial | None = None if trial.instance in self._polished else trial
        self._polished.add(trial.instance)
        failures = 0
        while failures < MAX_FAILURES:
            if start is None:
                start = self._neighbour(trial)
            candidate = self._optimize_region(start, SCALED_COST, 1) if start else None
            if candidate and candidate.score > trial.score * 1.001:
                failures = 0
            else:
                failures += 1
            if candidate and candidate.score > trial.score:
                trial = candidate
            start = None
        return trial

    def try_vertex(self, trial: Trial) -> None:
        """Evaluate the optimal vertex of the trial's region, and a point very close to it.

        Strict inequalities become ties at the vertex, so it attains the region's supremum only if
        the algorithm breaks them the right way. The search state keeps any improvement.
        """
        if self._can_polish(trial):
            for total, margin in ((SCALED_COST, 0), (SCALED_COST * 100, 1)):
                self._optimize_region(trial, total, margin)

    def readable(self, trial: Trial) -> Iterator[Instance]:
        """Yield instances with short integers that approach the optimal vertex of the region.

        Each is the vertex in lowest terms, times 1, 10, 100 and so on, plus a small integer step
        into the interior of the region. Only a scale-free region has such instances.
        """
        region = self._trace(trial) if self._can_polish(trial) else None
        if region is None or not region.scale_free:
            return
        once = region.maximize_ratio(SCALED_COST, 1)
        twice = region.maximize_ratio(2 * SCALED_COST, 1)
        if not once or not twice:
            return
        # Each solution is a multiple of the vertex plus the same offset, which the margin causes.
        vertex = [b - a for a, b in zip(once, twice, strict=True)]
        # Adding a multiple of the vertex only rescales, so subtract one that makes a coordinate 0.
        steps = (
            lowest_terms([a - c * pivot / along for a, c in zip(once, vertex, strict=True)])
            for pivot, along in zip(once, vertex, strict=True)
            if along
        )
        inwards = min(steps, key=lambda step: max(map(abs, step)), default=vertex)
        for power in range(8):
            pairs = zip(lowest_terms(vertex), inwards, strict=True)
            values = [10**power * c + step for c, step in pairs]
            if instance := trial.instance.with_numbers(values, setting=self._vary_setting):
                yield instance

    def _can_polish(self, trial: Trial) -> bool:
        """Whether the trial has a cost, and a number of variables that the LP can handle."""
        return bool(trial.cost) and 0 < len(self._numbers(trial.instance)) <= MAX_VARIABLES

    def _numbers(self, instance: Instance) -> list[Number]:
        return instance.numbers(setting=self._vary_setting)

    def _neighbour(self, trial: Trial) -> Trial | None:
        """Perturb the numbers slightly, and return a trial that keeps most of the score, if any.

        A polished instance lies near a vertex, so this is likely to land in a neighbouring region.
        """
        values, rng = self._numbers(trial.instance), self.search.rng
        step = power_of_two(trial.cost / trial.size) / 2**16
        for _ in range(4):
            perturbed = [value + step * rng.integer(-64, 64) for value in values]
            near = self.search.attempt(
                trial.instance.with_numbers(perturbed, setting=self._vary_setting),
                trial.score * 0.9,
            )
            if near:
                return near
        return None

    def _optimize_region(self, trial: Trial, total: int, margin: int) -> Trial | None:
        """Solve the LP of the trial's region, and evaluate its solution by an exact run."""
        for _ in range(_EVALUATIONS_PER_LP):
            self.search.charge()
        self.search.objective.steps += _EVALUATIONS_PER_LP * trial.size
        region = self._trace(trial)
        if region is None:
            return None
        values = region.maximize_ratio(total, margin)
        if not values:
            return None
        if region.scale_free:
            # Return to about the original scale.
            factor = power_of_two(trial.cost / total)
            values = [value * factor for value in values]
        return self.search.attempt(trial.instance.with_numbers(values, setting=self._vary_setting))

    def _trace(self, trial: Trial) -> LinearRegion | None:
        """Run the algorithm on traced numbers, and return the linear region of that run.

        The result is None if the algorithm fails on traced numbers, or compares too many of them.
        """
        objective, tape = self.search.objective, Tape(self._numbers(trial.instance))
        variables = iter(cast(list[Number], tape.variables))
        try:
            traced = trial.instance.map_numbers(
                lambda _: next(variables), setting=self._vary_setting
            )
            if self._vary_setting:
                # These need no margin: a length of 0 or a tight triangle inequality is valid.
                tape.at_least_zero += map(tape.form, traced.setting.conditions())
            cost = objective.cost(traced, objective.factory, remember=False)[0]
            if objective.rival:
                base = objective.cost(traced, objective.rival, remember=False)[0]
            elif objective.needs_opt:
                base = traced.replay().finish(trial.offline)
            else:
                base = Number(1)
            return LinearRegion(tape, tape.form(cost), tape.form(base))
        except (FaultFound, Foul, InputError, TooManyComparisons, OverflowError):
            return None
        finally:
            self.search.comparisons += len(tape.positive) + len(tape.at_least_zero)
