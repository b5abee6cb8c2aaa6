"""Local search: short climbs from a population, each ended by polishing, with restarts."""

from collections.abc import Iterator

from adversaries.search.breeding import Breeder, random_instance
from adversaries.search.objective import Trial
from adversaries.search.polish import Polisher
from adversaries.search.population import Population
from adversaries.search.scope import Scope
from adversaries.search.state import SearchState

# A climb ends after this many children in a row that are no better.
CLIMB = 8
# A member grows into the best of this many larger children.
GROW = 10
# The most requests that one pruning tries to drop.
PRUNE = 16
# Evaluations without a record, for each request allowed, after which the population is dropped.
PATIENCE = 3000


def local_search(search: SearchState) -> Iterator[None]:
    """It yields after each climb, and never ends."""
    polisher, patience, last_record = Polisher(search), PATIENCE * search.scope.requests, 0
    while True:
        if start := _start(search):
            top = polisher.polish(_climb(search, start))
            if search.population.add(top):
                last_record = search.budget.used
        if search.budget.used - last_record > patience:
            search.population, last_record = Population(), search.budget.used
        yield


def _scope(search: SearchState, trial: Trial) -> Scope:
    """An instance that the user gave may be ahead of the sizes that the search has reached."""
    return search.current_limits if trial.size <= search.current_limits.requests else search.scope


def _breeder(search: SearchState, trial: Trial) -> Breeder:
    mate = search.population.pick(search.rng) if search.population.by_size else trial
    return Breeder(
        trial.instance, trial.acts, mate.instance, _scope(search, trial), search.rng, trial.offline
    )


def _start(search: SearchState) -> Trial | None:
    """A random instance, a member grown to a larger size, or a member knocked off its peak."""
    rng, most, way = search.rng, search.current_limits.requests, search.rng.random()
    if not search.population.by_size or way < 0.15:
        search.charge()  # An empty draw is measured nowhere, and must still end the search.
        return search.attempt(
            random_instance(search.problem, search.scope, rng, rng.integer(1, most))
        )
    member = search.population.pick(rng)
    if way < 0.35:
        member = _pruned(search, member)
    breeder = _breeder(search, member)
    if member.size < most and way < 0.6:
        larger = range(member.size + 1, rng.choice((min(most, member.size + 2), most)) + 1)
        children = filter(None, (search.attempt(breeder.child(larger)) for _ in range(GROW)))
        return max(children, key=lambda child: child.score, default=None)
    return member if way < 0.7 else search.attempt(breeder.child())


def _pruned(search: SearchState, trial: Trial) -> Trial:
    """Without the requests that add nothing, which makes room for some that do."""
    places = search.rng.sample(range(trial.size), min(trial.size, PRUNE))
    for place in sorted(places, reverse=True):
        requests = trial.instance.requests
        shorter = trial.instance.with_requests(requests[:place] + requests[place + 1 :])
        trial = search.attempt(shorter, trial.score) or trial
    search.population.add(trial)
    return trial


def _climb(search: SearchState, trial: Trial) -> Trial:
    """Take any child that is as good, until CLIMB in a row are no better."""
    breeder, failures = _breeder(search, trial), 0
    while failures < CLIMB:
        failures += 1
        # A smaller instance has had its own search, and would drown out this one.
        child = search.attempt(
            breeder.child(range(trial.size, search.scope.requests + 1)), trial.score
        )
        if child and (child.score > trial.score or child.size == trial.size):
            if child.size > trial.size:
                search.population.add(trial)
            failures *= child.score <= trial.score * 1.001
            trial, breeder = child, _breeder(search, child)
    return trial
