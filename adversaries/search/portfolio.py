"""All the methods of search, taking turns on one budget."""

from collections.abc import Iterator
from contextlib import suppress

from adversaries.exact.ratio import Solution
from adversaries.exact.solve import solve_for
from adversaries.search.breeding import random_instance
from adversaries.search.budget import Exhausted
from adversaries.search.local import local_search
from adversaries.search.state import Hunt
from adversaries.search.trees import NotCloneable, beam_search, monte_carlo_search
from arena.base.errors import InputError
from arena.problems.hydra.worst_game import WorstGame

# The solver's limit here is low: in a portfolio a refusal must be cheap.
_SOLVER_STATES = 1500
_SOLVER_WAIT = 100
_COMPARISONS_PER_EVALUATION = 100


class Portfolio:
    """The method furthest behind its share of the work goes next."""

    def __init__(self, hunt: Hunt) -> None:
        self.hunt = hunt
        shares = {local_search(hunt): 10.0}
        if not hunt.problem.referee.timed:
            shares |= {beam_search(hunt): 4, monte_carlo_search(hunt): 2, sampling(hunt): 6}
        if not (hunt.problem.referee.timed or hunt.objective.rival):
            shares[exact_solutions(hunt)] = 1
        self._shares, self._behind = shares, dict.fromkeys(shares, 0.0)

    def _effort(self) -> float:
        return self.hunt.budget.used + self.hunt.comparisons / _COMPARISONS_PER_EVALUATION

    def turn(self) -> None:
        """It raises Exhausted when the budget is spent, and Faulted at a fault."""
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


def sampling(hunt: Hunt) -> Iterator[None]:
    """Fresh instances are rich in ties, which gets a discrete search off a plateau."""
    while True:
        hunt.charge()
        instance = random_instance(hunt.problem, hunt.scope, hunt.dice, hunt.reach.requests)
        if trial := hunt.attempt(instance, hunt.population.threshold(len(instance.requests))):
            hunt.population.add(trial)
        yield


def exact_solutions(hunt: Hunt) -> Iterator[None]:
    """Solve the best instance's setting, and offer its worst game or its worst cycle unrolled."""
    tried, most = set(), hunt.scope.requests
    for _ in range(_SOLVER_WAIT):
        yield  # Let the others find a setting first.
    while True:
        if hunt.best and (setting := hunt.best.instance.setting) not in tried:
            tried.add(setting)
            with suppress(InputError):
                options, entrant = {"setting": setting}, hunt.objective.entrant
                found = solve_for(entrant, options, _SOLVER_STATES, lambda _: hunt.charge())
                if isinstance(found, Solution):
                    whole = found.unrolled(most // len(found.cycle) + 1)
                else:
                    whole = (found.result if isinstance(found, WorstGame) else found).instance
                for count in range(min(most, len(whole.requests)), 0, -1):
                    hunt.offer(whole.with_requests(whole.requests[:count]))
        yield
