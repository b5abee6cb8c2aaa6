"""From a trial to its linear region: one run of the algorithm on traced numbers."""

from collections.abc import Sequence
from itertools import pairwise
from typing import cast

from adversaries.search.linear import Tape, TooManyComparisons
from adversaries.search.objective import Trial
from adversaries.search.region import LinearRegion
from adversaries.search.state import SearchState
from arena.base.errors import InputError
from arena.base.numbers import Number
from arena.engine.worst_case import FaultFound
from arena.model.instance import Instance
from arena.model.referee import Foul
from arena.model.solutions import Act

MAX_VARIABLES = 150
# What a traced run and its LP are charged to the budget.
_EVALUATIONS_PER_TRACE = 8


class Tracer:
    """Traces the instances of one search. The numbers of a fixed setting are constants."""

    def __init__(self, search: SearchState) -> None:
        self.search = search
        self._vary_setting = search.scope.setting is None

    def numbers(self, instance: Instance) -> list[Number]:
        """Return the values of the variables."""
        return instance.numbers(setting=self._vary_setting)

    def with_numbers(self, instance: Instance, values: list[Number]) -> Instance | None:
        """Return the instance with other values of the variables, or None if that is invalid."""
        return self.search.scope.fitted(instance.with_numbers(values, setting=self._vary_setting))

    def can_trace(self, trial: Trial) -> bool:
        """Whether the trial has a cost, and a number of variables that the LP can handle."""
        return bool(trial.cost) and 0 < len(self.numbers(trial.instance)) <= MAX_VARIABLES

    def charge(self, trial: Trial) -> None:
        """Charge the budget for one traced run."""
        for _ in range(_EVALUATIONS_PER_TRACE):
            self.search.charge()
        self.search.objective.steps += _EVALUATIONS_PER_TRACE * trial.size

    def region(self, instance: Instance, offline: Sequence[Act]) -> LinearRegion | None:
        """Run the algorithm on traced numbers, and return the linear region of that run.

        The result is None if the algorithm fails on traced numbers, or compares too many of them.
        """
        objective, tape = self.search.objective, Tape(self.numbers(instance))
        variables = iter(cast(list[Number], tape.variables))
        try:
            traced = instance.map_numbers(lambda _: next(variables), setting=self._vary_setting)
            if self._vary_setting:
                # These need no margin: a length of 0 or a tight triangle inequality is valid.
                tape.at_least_zero += map(tape.form, traced.setting.conditions())
            if instance.problem.referee.timed:
                gaps = (b.t - a.t for a, b in pairwise(traced.requests))
                tape.at_least_zero += map(tape.form, gaps)
            base = traced.replay().finish(offline) if objective.needs_opt else Number(1)
            tape.start_of_run = len(tape.positive), len(tape.at_least_zero)
            cost = objective.cost(traced, objective.factory, remember=False)[0]
            if objective.rival:
                base = objective.cost(traced, objective.rival, remember=False)[0]
            return LinearRegion(tape, tape.form(cost), tape.form(base))
        except (FaultFound, Foul, InputError, TooManyComparisons, OverflowError):
            return None
        finally:
            self.search.comparisons += len(tape.positive) + len(tape.at_least_zero)
