"""The score that a search maximizes, and how one instance is measured."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

from arena.base.errors import Unsupported
from arena.base.numbers import ONE, ZERO, Number, approximate, ratio
from arena.engine.branches import Explorer
from arena.engine.evaluation import events_of, opt, play_once
from arena.engine.expectation import Expectation
from arena.engine.factory import AlgorithmFactory
from arena.engine.worst_case import FaultFound
from arena.model.coin import Coin, was_tossed
from arena.model.instance import Instance
from arena.model.solutions import Act

# The time limit for one optimum. After it an upper bound is used, which understates the ratio.
OPT_SECONDS = 2


@dataclass(frozen=True)
class Trial:
    """A measured instance: the algorithm's cost on it, and its score."""

    instance: Instance
    cost: Number
    base: Number  # The baseline, as in `Objective`.
    score: Number | float
    acts: Sequence[Act]  # The algorithm's actions in one run.
    offline: Sequence[Act]  # The offline solution, if the score needed one.

    @property
    def ratio(self) -> float:
        """The cost over the baseline. It differs from the score if that is against a bound."""
        return approximate(ratio(self.cost, self.base))

    @property
    def size(self) -> int:
        return len(self.instance.requests)


@dataclass
class Objective:
    """Scores an instance by the algorithm's cost over a baseline.

    The baseline is the cost of `rival` if there is one, and otherwise OPT, or 1 in a problem
    without OPT. `limit` turns that baseline into the value of a bound, such as k * OPT + k.
    """

    factory: AlgorithmFactory
    rival: AlgorithmFactory | None = None
    limit: Callable[[Instance, Number], Number] | None = None
    seed: int = 0
    tick: Number | None = None  # The tick of the search that uses it, for inputs built beside it.
    steps: int = 0  # Steps of algorithms so far: a measure of work that needs no clock.
    explorer: Callable[[AlgorithmFactory, Any], Explorer] = field(init=False)

    def __post_init__(self) -> None:
        # Most mutations keep the setting, so its table of states can be used again.
        self.explorer = lru_cache(maxsize=32)(partial(Explorer, impatient=True))

    @property
    def needs_opt(self) -> bool:
        return not self.rival and self.factory.problem.solve is not None

    def cost(
        self, instance: Instance, factory: AlgorithmFactory, *, remember: bool = True
    ) -> tuple[Number, list[Act]]:
        """Return the expected cost and the actions of one run, or raise FaultFound."""
        game = play_once(instance, factory, Coin(self.seed))
        cost, fault = game.cost, game.fault
        self.steps += len(instance.requests)
        if was_tossed(game.coin) and not fault:
            explorer = self.explorer(factory, instance.setting) if remember else None
            expected = Expectation(factory, instance.setting, seed=self.seed, explorer=explorer)
            for event in events_of(instance):
                expected.step(event)
            cost, fault = expected.cost, expected.fault
            self.steps += expected.played
        if fault and not instance.is_valid():
            raise Unsupported("the algorithm fails only on inputs that the problem does not allow")
        if fault:
            raise FaultFound(instance, factory)
        return cost, game.acts or []

    def base(self, instance: Instance, offline: Sequence[Act]) -> Number:
        """Return the baseline, with the cost of a given offline solution in place of OPT."""
        if self.rival:
            return self.cost(instance, self.rival)[0]
        return instance.replay().finish(offline) if self.needs_opt else ONE

    def score(self, instance: Instance, cost: Number, base: Number) -> Number | float:
        if self.limit:
            if not cost:
                return ZERO  # 0 / 0 counts as 1, which would look as if the bound were tight.
            base = max(ZERO, self.limit(instance, base))
        return ratio(cost, base)

    def measure(self, instance: Instance, at_least: Number | float = 0) -> Trial | None:
        """Score an instance. None if a cheap bound on OPT shows a score below `at_least`."""
        cost, acts = self.cost(instance, self.factory)
        base, search = ONE, instance.problem.search
        offline: Sequence[Act] = ()
        if self.rival:
            base = self.cost(instance, self.rival)[0]
        elif self.needs_opt:
            if at_least and search and search.lower_bound:
                lower_bound = search.lower_bound(instance.setting, instance.requests)
                if lower_bound and self.score(instance, cost, lower_bound) < at_least:
                    return None
            base, offline = _offline(instance)
        return Trial(instance, cost, base, self.score(instance, cost, base), acts, offline)


def _offline(instance: Instance) -> tuple[Number, Sequence[Act]]:
    """Return the cost and the actions of an optimal offline solution, or of a good one."""
    search = instance.problem.search
    if search and search.quick_solve and instance.requests:
        solution = search.quick_solve(instance.setting, instance.requests)
        return instance.replay().finish(solution), solution
    optimum = opt(instance, seconds=OPT_SECONDS)
    return optimum.upper, optimum.solution
