"""Generating candidate instances: at random, or by mutation and crossover of existing ones."""

from collections.abc import Sequence
from functools import cache

from adversaries.search.scope import Scope
from arena.model.instance import Instance
from arena.model.problem import Problem
from arena.model.solutions import Act
from arena.toolkit.generators import SearchRandom
from arena.toolkit.mutations.parent import Mutation, Parent
from arena.toolkit.mutations.sequences import sequence_mutations

# How many mutations are tried before giving up on a child.
_TRIES = 30
# The requests of a random loop are taken from at most so many random ones.
_DRAWN_FOR_LOOP = 12


def random_instance(problem: Problem, scope: Scope, rng: SearchRandom, most: int) -> Instance:
    """Draw an instance within the scope that has at most `most` requests."""
    setting = scope.draw_setting(problem, rng, scope.sizes)
    requests = problem.draw_requests(rng, setting, most, **scope.kinds)
    return Instance(problem, setting, tuple(requests)).valid_prefix()


def random_loop(problem: Problem, scope: Scope, rng: SearchRandom, most: int) -> Instance | None:
    """Draw a setting, a short prefix, and a few distinct requests that repeat up to `most`."""
    drawn = random_instance(problem, scope, rng, _DRAWN_FOR_LOOP)
    distinct = list(dict.fromkeys(drawn.requests))
    if len(distinct) < 2:
        return None
    loop = rng.sample(distinct, rng.integer(2, len(distinct)))
    prefix = drawn.requests[: rng.integer(0, 2)]
    return drawn.with_requests([*prefix, *loop * most][:most])


@cache
def _mutations(problem: Problem) -> Sequence[Mutation]:
    """Return the problem's own operators, or else generic ones that edit the list of requests."""
    if problem.search:
        return problem.search.mutations
    if not problem.referee.timed:
        return sequence_mutations()
    return sequence_mutations(
        finish=lambda p, requests: p.child(sorted(requests, key=lambda r: r.t))
    )


class Breeder:
    """Produces children of one parent instance, each by a randomly chosen operator.

    Operators may be guided by the algorithm's actions on the parent, `acts`, and by those of the
    offline optimum, `offline`. Crossover operators splice in requests from a second parent, `mate`.
    """

    def __init__(
        self,
        instance: Instance,
        acts: Sequence[Act],
        mate: Instance,
        scope: Scope,
        rng: SearchRandom,
        offline: Sequence[Act] = (),
    ) -> None:
        self._scope = scope
        sizes = scope.sizes if scope.setting is None else None
        self._parent = Parent(
            instance, acts, offline, mate, rng, scope.requests, sizes, scope.kinds
        )

    def child(self, sizes: range | None = None) -> Instance | None:
        """Return a valid child that differs from the parent, or None if none is found.

        `sizes` restricts its number of requests.
        """
        parent = self._parent
        mutations = _mutations(parent.instance.problem)
        wanted = sizes or range(1, parent.max_requests + 1)
        for _ in range(_TRIES):
            child = parent.rng.choice(mutations)(parent)
            if self._scope.ranges:
                child = self._scope.fitted(child)
            if (
                child
                and len(child.requests) in wanted
                and child != parent.instance
                and self._scope.allows(child.setting)
            ):
                return child
        return None
