"""A portfolio of search methods that take turns on one budget.

Each method is a generator that does a small amount of work and then yields.
"""

from collections.abc import Iterator
from contextlib import suppress

from adversaries.exact.ratio import Solution
from adversaries.exact.solve import solve_for
from adversaries.search.breeding import random_instance, random_loop
from adversaries.search.budget import SEARCH_OVERTIME
from adversaries.search.local import local_search, short_searches
from adversaries.search.polish import Polisher
from adversaries.search.scaling.scaler import Scaler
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
# A random loop is polished if it has this share of the best score.
_WORTH_POLISHING = 0.6
# Scaling up starts after this much work, in seconds. Each of its turns counts as some work.
_HEAD_START, _LEAST_WORK = 0.3, 1e-5


class Portfolio:
    """Schedules the methods that suit the problem, so that each gets a fixed share of the effort.

    The next turn goes to the method whose effort so far, divided by its share, is the smallest.
    Scaling up works on much larger instances than the others, so its share is one of time.
    """

    def __init__(self, search: SearchState) -> None:
        self.search = search
        shares = {local_search(search): 10.0}
        if not search.problem.referee.timed:
            shares |= {beam_search(search): 4, monte_carlo_search(search): 2, sampling(search): 6}
            if search.problem.repeats_cost and search.problem.solve:
                shares[loops(search)] = 8
        if not (search.problem.referee.timed or search.objective.rival):
            shares[exact_solutions(search)] = 1
        self._short_searches = short_searches(search)
        if search.scales_up and search.problem.has_times:
            shares[self._short_searches] = _short_share(0)
        self._shares = shares
        self._weighted_effort = dict.fromkeys(shares, 0.0)
        self._scaling = []
        if search.scales_up:
            scaler = Scaler(search)
            self._scaling = [scaler.scout(), scaler.improve()]
        # For scouting, improving and all other methods: the work so far, divided by the share.
        self._weighted_work = [_HEAD_START, _HEAD_START, 0.0]

    def stop_scaling(self) -> None:
        """Give all further turns to the other methods."""
        self._scaling = []
        self._weighted_effort.pop(self._short_searches, None)

    def _effort(self) -> float:
        """Return the work done by all methods so far, in evaluations."""
        return self.search.budget.used + self.search.comparisons / _COMPARISONS_PER_EVALUATION

    def turn(self) -> None:
        """Give one method a turn, and drop it if it cannot continue.

        It raises `Exhausted` when the budget is spent, and `FaultFound` when a run has a fault.
        """
        if not self._scaling:
            self._next_method()
            return
        before = self.search.work
        part = self._weighted_work.index(min(self._weighted_work))
        if part == len(self._scaling) or not next(self._scaling[part]):
            self._next_method()
        work = self.search.work - before + _LEAST_WORK
        self._weighted_work[part] += work / _scaling_shares(before)[part]

    def _next_method(self) -> None:
        method = min(self._weighted_effort, key=self._weighted_effort.__getitem__)
        if method is self._short_searches:
            self._shares[method] = _short_share(self.search.work)
        before = self._effort()
        try:
            next(method)
        except (NotCloneable, StopIteration):
            del self._weighted_effort[method]
        else:
            self._weighted_effort[method] += (1 + self._effort() - before) / self._shares[method]

    def run(self) -> None:
        """Take turns until the budget is spent."""
        search = self.search
        with search.budget.cut_off(SEARCH_OVERTIME, lambda: search.best or search.infinite):
            while True:
                self.turn()


def _short_share(work: float) -> float:
    """The share of the short searches after so many seconds of work. They soon run dry."""
    return max(10, 40 / (1 + (work / 5) ** 2))


def _scaling_shares(work: float) -> tuple[float, float, float]:
    """The shares of scouting, improving and all other methods, after so many seconds of work.

    Scouting pays off early. The longer a search runs, the larger its best instances are, and the
    more it takes to improve them.
    """
    return max(0.7, 2 - work / 5), min(2, 0.3 + (work / 25) ** 2), 1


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


def loops(search: SearchState) -> Iterator[None]:
    """Evaluate random loops, and polish the promising ones. Most lower bounds are loops."""
    polisher = Polisher(search)
    while True:
        search.charge()
        most = min(search.scope.requests, 2 * search.current_limits.requests)
        instance = random_loop(search.problem, search.scope, search.rng, most)
        least = _WORTH_POLISHING * search.best.score if search.best else 0
        if trial := search.attempt(instance, least):
            search.population.add(polisher.polish_once(trial))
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
