"""A portfolio of search methods that take turns on one budget.

Each method is a generator that does a small amount of work and then yields.
"""

from collections.abc import Iterator
from contextlib import suppress

from adversaries.exact.ratio import Solution
from adversaries.exact.solve import solve_for
from adversaries.search.breeding import random_instance
from adversaries.search.budget import Exhausted
from adversaries.search.local import local_search
from adversaries.search.state import SearchState
from adversaries.search.tree_search import NotCloneable, beam_search, monte_carlo_search
from arena.base.errors import InputError
from arena.engine.worst_case import WorstGame

# The exact solver gets a low limit on states, so that it gives up quickly on a large game.
_SOLVER_STATES = 1500
# The turns that the exact solver skips at the start.
_SOLVER_WAIT = 100
# This many comparisons in a traced run count as the effort of one evaluation.
_COMPARISONS_PER_EVALUATION = 100


class Portfolio:
    """Schedules the methods that suit the problem, so that each gets a fixed share of the effort.

    The next turn goes to the method whose effort so far, divided by its share, is the smallest.
    """

    def __init__(self, search: SearchState) -> None:
        self.search = search
        shares = {local_search(search): 10.0}
        if not search.problem.referee.timed:
            shares |= {beam_search(search): 4, monte_carlo_search(search): 2, sampling(search): 6}
        if not (search.problem.referee.timed or search.objective.rival):
            shares[exact_solutions(search)] = 1
        self._shares = shares
        self._weighted_effort = dict.fromkeys(shares, 0.0)

    def _effort(self) -> float:
        """Return the work done by all methods so far, in evaluations."""
        return self.search.budget.used + self.search.comparisons / _COMPARISONS_PER_EVALUATION

    def turn(self) -> None:
        """Give one method a turn, and drop it if it cannot continue.

        It raises `Exhausted` when the budget is spent, and `FaultFound` when a run has a fault.
        """
        method = min(self._weighted_effort, key=self._weighted_effort.__getitem__)
        before = self._effort()
        try:
            next(method)
        except (NotCloneable, StopIteration):
            del self._weighted_effort[method]
        else:
            self._weighted_effort[method] += (1 + self._effort() - before) / self._shares[method]

    def run(self) -> None:
        """Take turns until the budget is spent."""
        with suppress(Exhausted):
            while True:
                self.turn()


def sampling(search: SearchState) -> Iterator[None]:
    """Evaluate random instances. They have many ties, which helps the search off a plateau."""
    while True:
        search.charge()
        instance = random_instance(
            search.problem, search.scope, search.rng, search.current_limits.requests
        )
        if trial := search.attempt(instance, search.population.threshold(len(instance.requests))):
            search.population.add(trial)
        yield


def exact_solutions(search: SearchState) -> Iterator[None]:
    """Run the exact solver on the setting of the best instance, whenever that setting is new.

    Each prefix of the solver's worst input is offered to the population.
    """
    tried, most = set(), search.scope.requests
    for _ in range(_SOLVER_WAIT):
        yield  # Let the other methods find a good setting first.
    while True:
        if search.best and (setting := search.best.instance.setting) not in tried:
            tried.add(setting)
            with suppress(InputError):
                options, factory = {"setting": setting}, search.objective.factory
                found = solve_for(factory, options, _SOLVER_STATES, lambda _: search.charge())
                if isinstance(found, Solution):
                    worst = found.unrolled(most // len(found.cycle) + 1)
                elif isinstance(found, WorstGame):
                    worst = found.result.instance
                else:
                    worst = found.instance
                for count in range(min(most, len(worst.requests)), 0, -1):
                    search.offer(worst.with_requests(worst.requests[:count]))
        yield
