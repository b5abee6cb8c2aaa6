"""Iterated local search from a population of instances.

Each iteration picks a starting point, hill-climbs from it by random mutations, polishes the local
optimum by linear programming, and offers the result to the population. After a long time without
improvement, the search restarts from an empty population.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import cycle

from adversaries.search.breeding import Breeder, random_instance
from adversaries.search.compacting import compacted
from adversaries.search.objective import Trial
from adversaries.search.polish import Polisher
from adversaries.search.population import Population
from adversaries.search.scope import Scope
from adversaries.search.state import SearchState
from arena.base.errors import InputError
from arena.base.options import defaults

# Hill climbing ends after this many children in a row without a clear improvement.
MAX_FAILURES = 8
# To reach a larger size, the best of this many larger children of a member is taken.
GROWTH_TRIES = 10
# The most requests that one pruning tries to drop.
PRUNING_TRIES = 16
# The most simpler instances that are tried before polishing.
COMPACTING_TRIES = 10
# The search restarts after this many evaluations, per request allowed, without improvement.
PATIENCE = 3000
# An instance is polished only if it has this fraction of the score needed to join the population.
WORTH_POLISHING = 0.7
# A short search has this many requests, and ends after so many iterations without improvement.
SHORT_REQUESTS, SHORT_PATIENCE = 5, 20


def local_search(search: SearchState) -> Iterator[None]:
    """Search until the budget raises `Exhausted`, and yield after each iteration."""
    patience = PATIENCE * search.scope.requests
    last_improvement = 0
    climber = _Climber(search, search.population)
    while True:
        if climber.iterate(search.current_limits):
            last_improvement = search.budget.used
        if search.budget.used - last_improvement > patience:
            search.population = climber.population = Population()
            last_improvement = search.budget.used
        yield


def short_searches(search: SearchState) -> Iterator[None]:
    """Search among tiny instances, from scratch again and again, and yield after each iteration.

    One long search settles on one kind of instance. Scaling up needs many kinds to choose from.
    """
    for limits in cycle(_short_scopes(search)):
        climber, failures = _Climber(search, Population()), 0
        while failures < SHORT_PATIENCE:
            failures = 0 if climber.iterate(limits) else failures + 1
            yield
        for members in climber.population.by_size.values():
            search.population.add(members[0])


def _short_scopes(search: SearchState) -> list[Scope]:
    """Return scopes with few requests, and with one point, two points and any number of them."""
    scope = replace(search.scope, requests=min(search.scope.requests, SHORT_REQUESTS))
    has_points = "n" in defaults(search.problem.draw_setting)
    if scope.setting is not None or "n" in scope.sizes or not has_points:
        return [scope]
    scopes = []
    for points in (1, 2):
        sizes = {**scope.sizes, "n": points}
        with suppress(InputError):  # The problem or the user's sizes may need more points.
            search.problem.draw_setting(search.rng, **sizes)
            scopes.append(replace(scope, sizes=sizes))
    return [*scopes, scope]


class _Climber:
    """Runs iterations of local search on one population."""

    def __init__(self, search: SearchState, population: Population) -> None:
        self.search, self.population = search, population
        self._polisher = Polisher(search)
        self._limits = search.scope

    def iterate(self, limits: Scope) -> bool:
        """Climb once, and return whether the result is clearly the best of its size."""
        search, self._limits = self.search, limits
        start = self._starting_point()
        if start is None:
            return False
        optimum = self._hill_climb(start)
        if optimum.score >= WORTH_POLISHING * self.population.threshold(optimum.size):
            if search.problem.has_times:
                optimum = compacted(search, optimum, COMPACTING_TRIES)
            optimum = self._polisher.polish(optimum, self.population.record(optimum.size))
        search.local_optima.append(optimum)
        return self.population.add(optimum)

    def _breeder(self, trial: Trial) -> Breeder:
        """Return a breeder for the trial, with a member of the population as its crossover mate."""
        rng = self.search.rng
        mate = self.population.pick(rng) if self.population.by_size else trial
        # A user's instance may exceed the current limits.
        scope = self._limits if trial.size <= self._limits.requests else self.search.scope
        return Breeder(trial.instance, trial.acts, mate.instance, scope, rng, trial.offline)

    def _starting_point(self) -> Trial | None:
        """Choose where to climb from: a random instance, or a member of the population.

        The member may first be pruned. It is then grown to a larger size, taken as it is, or
        perturbed by one mutation so that it leaves its local optimum.
        """
        search, most = self.search, self._limits.requests
        rng = search.rng
        roll = rng.random()
        if not self.population.by_size or roll < 0.15:
            search.charge()  # An empty instance is never evaluated, but must use up the budget.
            return search.attempt(
                random_instance(search.problem, self._limits, rng, rng.integer(1, most))
            )
        member = self.population.pick(rng)
        if roll < 0.35:
            member = self._pruned(member)
        breeder = self._breeder(member)
        if member.size < most and roll < 0.6:
            largest = rng.choice((min(most, member.size + 2), most))
            larger = range(member.size + 1, largest + 1)
            children = filter(
                None, (search.attempt(breeder.child(larger)) for _ in range(GROWTH_TRIES))
            )
            return max(children, key=lambda child: child.score, default=None)
        if roll < 0.7:
            return member
        return search.attempt(breeder.child())

    def _pruned(self, trial: Trial) -> Trial:
        """Drop requests whose removal does not lower the score, to make room for useful ones."""
        indices = self.search.rng.sample(range(trial.size), min(trial.size, PRUNING_TRIES))
        for index in sorted(indices, reverse=True):
            requests = trial.instance.requests
            shorter = trial.instance.with_requests(requests[:index] + requests[index + 1 :])
            trial = self.search.attempt(shorter, trial.score) or trial
        self.population.add(trial)
        return trial

    def _hill_climb(self, trial: Trial) -> Trial:
        """Move to any child that is better, or as good and no larger, until progress stalls."""
        breeder, failures = self._breeder(trial), 0
        while failures < MAX_FAILURES:
            failures += 1
            # Smaller sizes are searched separately. Allowing them here would crowd out this size.
            sizes = range(trial.size, self.search.scope.requests + 1)
            child = self.search.attempt(breeder.child(sizes), trial.score)
            if child and (child.score > trial.score or child.size == trial.size):
                if child.size > trial.size:
                    self.population.add(trial)
                if child.score > trial.score * 1.001:
                    failures = 0
                trial, breeder = child, self._breeder(child)
        return trial
