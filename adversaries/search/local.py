"""Iterated local search from a population of instances.

Each iteration picks a starting point, hill-climbs from it by random mutations, polishes the local
optimum by linear programming, and offers the result to the population. After a long time without
improvement, the search restarts from an empty population.
"""

from collections.abc import Iterator

from adversaries.search.breeding import Breeder, random_instance
from adversaries.search.objective import Trial
from adversaries.search.polish import Polisher
from adversaries.search.population import Population
from adversaries.search.scope import Scope
from adversaries.search.state import SearchState

# Hill climbing ends after this many children in a row without a clear improvement.
MAX_FAILURES = 8
# To reach a larger size, the best of this many larger children of a member is taken.
GROWTH_TRIES = 10
# The most requests that one pruning tries to drop.
PRUNING_TRIES = 16
# The search restarts after this many evaluations, per request allowed, without improvement.
PATIENCE = 3000


def local_search(search: SearchState) -> Iterator[None]:
    """Search until the budget raises `Exhausted`, and yield after each iteration."""
    polisher = Polisher(search)
    patience = PATIENCE * search.scope.requests
    last_improvement = 0
    while True:
        if start := _starting_point(search):
            local_optimum = polisher.polish(_hill_climb(search, start))
            if search.population.add(local_optimum):
                last_improvement = search.budget.used
        if search.budget.used - last_improvement > patience:
            search.population = Population()
            last_improvement = search.budget.used
        yield


def _scope_for(search: SearchState, trial: Trial) -> Scope:
    """Return the scope for a trial's children. A user's instance may exceed the current limits."""
    return search.current_limits if trial.size <= search.current_limits.requests else search.scope


def _breeder(search: SearchState, trial: Trial) -> Breeder:
    """Return a breeder for the trial, with a member of the population as its crossover mate."""
    mate = search.population.pick(search.rng) if search.population.by_size else trial
    return Breeder(
        trial.instance,
        trial.acts,
        mate.instance,
        _scope_for(search, trial),
        search.rng,
        trial.offline,
    )


def _starting_point(search: SearchState) -> Trial | None:
    """Choose where to climb from: a random instance, or a member of the population.

    The member may first be pruned. It is then grown to a larger size, taken as it is, or perturbed
    by one mutation so that it leaves its local optimum.
    """
    rng, most = search.rng, search.current_limits.requests
    roll = rng.random()
    if not search.population.by_size or roll < 0.15:
        search.charge()  # An empty instance is never evaluated, but must still use up the budget.
        return search.attempt(
            random_instance(search.problem, search.scope, rng, rng.integer(1, most))
        )
    member = search.population.pick(rng)
    if roll < 0.35:
        member = _pruned(search, member)
    breeder = _breeder(search, member)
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


def _pruned(search: SearchState, trial: Trial) -> Trial:
    """Drop requests whose removal does not lower the score, to make room for useful ones."""
    indices = search.rng.sample(range(trial.size), min(trial.size, PRUNING_TRIES))
    for index in sorted(indices, reverse=True):
        requests = trial.instance.requests
        shorter = trial.instance.with_requests(requests[:index] + requests[index + 1 :])
        trial = search.attempt(shorter, trial.score) or trial
    search.population.add(trial)
    return trial


def _hill_climb(search: SearchState, trial: Trial) -> Trial:
    """Move to any child that is better, or as good and no larger, until progress stalls."""
    breeder, failures = _breeder(search, trial), 0
    while failures < MAX_FAILURES:
        failures += 1
        # Smaller sizes are searched separately. Allowing them here would crowd out this size.
        sizes = range(trial.size, search.scope.requests + 1)
        child = search.attempt(breeder.child(sizes), trial.score)
        if child and (child.score > trial.score or child.size == trial.size):
            if child.size > trial.size:
                search.population.add(trial)
            if child.score > trial.score * 1.001:
                failures = 0
            trial, breeder = child, _breeder(search, child)
    return trial
