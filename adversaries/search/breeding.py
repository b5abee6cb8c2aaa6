"""New instances: at random, or from an old one by the problem's own mutations."""

from collections.abc import Sequence
from functools import cache

from adversaries.search.scope import Scope
from arena.model.instance import Instance
from arena.model.problem import Problem
from arena.model.solutions import Act
from arena.toolkit.generators import SearchRandom
from arena.toolkit.mutations.parent import Mutation, Parent
from arena.toolkit.mutations.sequences import sequence_mutations

_TRIES = 30


def random_instance(problem: Problem, scope: Scope, rng: SearchRandom, most: int) -> Instance:
    setting = scope.setting or problem.draw_setting(rng, **scope.sizes)
    return Instance(
        problem, setting, tuple(problem.draw_requests(rng, setting, most, **scope.kinds))
    )


@cache
def _mutations(problem: Problem) -> Sequence[Mutation]:
    if problem.search:
        return problem.search.mutations
    if not problem.referee.timed:
        return sequence_mutations()
    return sequence_mutations(
        finish=lambda p, requests: p.child(sorted(requests, key=lambda r: r.t))
    )


class Breeder:
    """Makes children of one instance, on which the algorithm did `acts` and OPT did `offline`."""

    def __init__(
        self,
        instance: Instance,
        acts: Sequence[Act],
        mate: Instance,
        scope: Scope,
        rng: SearchRandom,
        offline: Sequence[Act] = (),
    ) -> None:
        self._scope, sizes = scope, scope.sizes if scope.setting is None else None
        self._parent = Parent(
            instance, acts, offline, mate, rng, scope.requests, sizes, scope.kinds
        )

    def child(self, sizes: range | None = None) -> Instance | None:
        """A different instance, with one of these numbers of requests if they are given."""
        parent = self._parent
        mutations = _mutations(parent.instance.problem)
        wanted = sizes or range(1, parent.most + 1)
        for _ in range(_TRIES):
            child = parent.rng.choice(mutations)(parent)
            if (
                child
                and len(child.requests) in wanted
                and child != parent.instance
                and self._scope.allows(child.setting)
            ):
                return child
        return None
