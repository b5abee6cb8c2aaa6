"""What a search maximizes, and the measuring of one instance."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from arena.base.numbers import ONE, ZERO, Number, ratio
from arena.engine.branches import Automaton
from arena.engine.evaluation import events_of, opt, play_once
from arena.engine.expectation import Expectation
from arena.engine.factory import AlgorithmFactory
from arena.engine.worst_case import FaultFound
from arena.model.coin import Coin, was_tossed
from arena.model.instance import Instance
from arena.model.solutions import Act

# A search cannot wait long for one optimum. Its upper end stands in, and understates the ratio.
OPT_SECONDS = 2


@dataclass(frozen=True)
class Trial:
    instance: Instance
    cost: Number
    score: Number | float
    acts: Sequence[Act]  # The algorithm's, in one run.
    offline: Sequence[Act]  # OPT's, if the score needed it.

    @property
    def size(self) -> int:
        return len(self.instance.requests)


@dataclass
class Objective:
    """ALG over OPT, over a `rival`'s cost, or over a `limit` that rises with OPT.

    Where there is none of these, it is the cost itself.
    """

    factory: AlgorithmFactory
    rival: AlgorithmFactory | None = None
    limit: Callable[[Instance, Number], Number] | None = None
    seed: int = 0
    steps: int = 0  # How often it has stepped an algorithm: a measure of work that needs no clock.
    _automaton: Callable[[AlgorithmFactory, Any], Automaton] = field(init=False)

    def __post_init__(self) -> None:
        # Mutations mostly keep the setting, so the branches of the coin are mostly known.
        self._automaton = lru_cache(maxsize=16)(Automaton)

    @property
    def needs_opt(self) -> bool:
        return not self.rival and self.factory.problem.solve is not None

    def cost(
        self, instance: Instance, factory: AlgorithmFactory, *, remember: bool = True
    ) -> tuple[Number, list[Act]]:
        """The expected cost, and the actions of one run."""
        game = play_once(instance, factory, Coin(self.seed))
        cost, fault = game.cost, game.fault
        self.steps += len(instance.requests)
        if was_tossed(game.coin) and not fault:
            automaton = self._automaton(factory, instance.setting) if remember else None
            expected = Expectation(factory, instance.setting, seed=self.seed, automaton=automaton)
            for event in events_of(instance):
                expected.step(event)
            cost, fault = expected.cost, expected.fault
            self.steps += expected.played
        if fault:
            raise FaultFound(instance, factory)
        return cost, game.acts or []

    def score(self, instance: Instance, cost: Number, base: Number) -> Number | float:
        return ratio(cost, max(ZERO, self.limit(instance, base)) if self.limit else base)

    def measure(self, instance: Instance, at_least: Number | float = 0) -> Trial | None:
        """None if a lower bound on OPT shows already that the score is below `at_least`."""
        cost, acts = self.cost(instance, self.factory)
        base, search = ONE, instance.problem.search
        if self.rival:
            base = self.cost(instance, self.rival)[0]
        elif self.needs_opt:
            if at_least and search and search.lower_bound:
                lower_bound = search.lower_bound(instance.setting, instance.requests)
                if lower_bound and self.score(instance, cost, lower_bound) < at_least:
                    return None
            optimum = opt(instance, seconds=OPT_SECONDS)
            return Trial(
                instance, cost, self.score(instance, cost, optimum.upper), acts, optimum.solution
            )
        return Trial(instance, cost, self.score(instance, cost, base), acts, ())
