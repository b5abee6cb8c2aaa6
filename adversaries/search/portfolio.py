"""All the methods of search, taking turns on one budget."""

from collections.abc import Iterator
from contextlib import suppress

from adversaries.exact.ratio import Solution
from adversaries.exact.solve import solve_for
from adversaries.search.breeding import random_instance
from adversaries.search.budget import Exhausted
from adversaries.search.local import local_search
from adversaries.search.state import SearchState
from adversaries.search.trees import NotCloneable, beam_search, monte_carlo_search
from arena.base.errors import InputError
from arena.engine.worst_case import WorstGame

# The solver's limit here is low: in a portfolio a refusal must be cheap.
_SOLVER_STATES = 1500
_SOLVER_WAIT = 100
_COMPARISONS_PER_EVALUATION = 100


class Portfolio:
    """The method furthest behind its share of the work goes next."""

    def __init__(self, search: SearchState) -> None:
        self.search = search
        shares = {local_search(search): 10.0}
        if not search.problem.referee.timed:
            shares |= {beam_search(search): 4, monte_carlo_search(search): 2, sampling(search): 6}
        if not (search.problem.referee.timed or search.objective.rival):
            shares[exact_solutions(search)] = 1
        self._shares, self._behind = shares, dict.fromkeys(shares, 0.0)

    def _effort(self) -> float:
        return self.search.budget.used + self.search.comparisons / _COMPARISONS_PER_EVALUATION

    def turn(self) -> None:
        """It raises Exhausted when the budget is spent, and FaultFound at a fault."""
        method, before = min(self._behind, key=self._behind.__getitem__), self._effort()
        try:
            next(method)
        except (NotCloneable, StopIteration):
            del self._behind[method]
        else:
            self._behind[method] += (1 + self._effort() - before) / self._shares[method]

    def run(self) -> None:
        with suppress(Exhausted):
            while True:
                self.turn()


def sampling(search: SearchState) -> Iterator[None]:
    """Fresh instances are rich in ties, which gets a discrete search off a plateau."""
    while True:
        search.charge()
        instance = random_instance(
            search.problem, search.scope, search.rng, search.current_limits.requests
        )
        if trial := search.attempt(instance, search.population.threshold(len(instance.requests))):
            search.population.add(trial)
        yield


def exact_solutions(search: SearchState) -> Iterator[None]:
    """Solve the best instance's setting, and offer its worst game or its worst cycle unrolled."""
    tried, most = set(), search.scope.requests
    for _ in range(_SOLVER_WAIT):
        yield  # Let the others find a setting first.
    while True:
        if search.best and (setting := search.best.instance.setting) not in tried:
            tried.add(setting)
            with suppress(InputError):
                options, factory = {"setting": setting}, search.objective.factory
                found = solve_for(factory, options, _SOLVER_STATES, lambda _: search.charge())
                if isinstance(found, Solution):
                    whole = found.unrolled(most // len(found.cycle) + 1)
                else:
                    whole = (found.result if isinstance(found, WorstGame) else found).instance
                for count in range(min(most, len(whole.requests)), 0, -1):
                    search.offer(whole.with_requests(whole.requests[:count]))
        yield
