"""Local search: short climbs from a population, each ended by polishing, with restarts."""

from collections.abc import Iterator

from adversaries.search.breeding import Breeder, random_instance
from adversaries.search.objective import Trial
from adversaries.search.polish import Polisher
from adversaries.search.population import Population
from adversaries.search.scope import Scope
from adversaries.search.state import Hunt

# A climb ends after this many children in a row that are no better.
CLIMB = 8
# A member grows into the best of this many larger children.
GROW = 10
# The most requests that one pruning tries to drop.
PRUNE = 16
# Evaluations without a record, for each request allowed, after which the population is dropped.
PATIENCE = 3000


def local_search(hunt: Hunt) -> Iterator[None]:
    """It yields after each climb, and never ends."""
    polisher, patience, last_record = Polisher(hunt), PATIENCE * hunt.scope.requests, 0
    while True:
        if start := _start(hunt):
            top = polisher.polish(_climb(hunt, start))
            if hunt.population.add(top):
                last_record = hunt.budget.used
        if hunt.budget.used - last_record > patience:
            hunt.population, last_record = Population(), hunt.budget.used
        yield


def _scope(hunt: Hunt, trial: Trial) -> Scope:
    """An instance that the user gave may be ahead of the sizes that the search has reached."""
    return hunt.reach if trial.size <= hunt.reach.requests else hunt.scope


def _breeder(hunt: Hunt, trial: Trial) -> Breeder:
    mate = hunt.population.pick(hunt.dice) if hunt.population.by_size else trial
    return Breeder(
        trial.instance, trial.acts, mate.instance, _scope(hunt, trial), hunt.dice, trial.offline
    )


def _start(hunt: Hunt) -> Trial | None:
    """A random instance, a member grown to a larger size, or a member knocked off its peak."""
    dice, most, way = hunt.dice, hunt.reach.requests, hunt.dice.random()
    if not hunt.population.by_size or way < 0.15:
        hunt.charge()  # An empty draw is measured nowhere, and must still end the search.
        return hunt.attempt(random_instance(hunt.problem, hunt.scope, dice, dice.integer(1, most)))
    member = hunt.population.pick(dice)
    if way < 0.35:
        member = _pruned(hunt, member)
    breeder = _breeder(hunt, member)
    if member.size < most and way < 0.6:
        larger = range(member.size + 1, dice.choice((min(most, member.size + 2), most)) + 1)
        children = filter(None, (hunt.attempt(breeder.child(larger)) for _ in range(GROW)))
        return max(children, key=lambda child: child.score, default=None)
    return member if way < 0.7 else hunt.attempt(breeder.child())


def _pruned(hunt: Hunt, trial: Trial) -> Trial:
    """Without the requests that add nothing, which makes room for some that do."""
    places = hunt.dice.sample(range(trial.size), min(trial.size, PRUNE))
    for place in sorted(places, reverse=True):
        requests = trial.instance.requests
        shorter = trial.instance.with_requests(requests[:place] + requests[place + 1 :])
        trial = hunt.attempt(shorter, trial.score) or trial
    hunt.population.add(trial)
    return trial


def _climb(hunt: Hunt, trial: Trial) -> Trial:
    """Take any child that is as good, until CLIMB in a row are no better."""
    breeder, failures = _breeder(hunt, trial), 0
    while failures < CLIMB:
        failures += 1
        # A smaller instance has had its own search, and would drown out this one.
        child = hunt.attempt(breeder.child(range(trial.size, hunt.scope.requests + 1)), trial.score)
        if child and (child.score > trial.score or child.size == trial.size):
            if child.size > trial.size:
                hunt.population.add(trial)
            failures *= child.score <= trial.score * 1.001
            trial, breeder = child, _breeder(hunt, child)
    return trial
