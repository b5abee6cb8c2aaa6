"""What claims may look at: one instance, and what an algorithm does on it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from arena.base.numbers import Number
from arena.engine.branches import Branches, Explorer
from arena.engine.distributions import FaultyRun, TooLarge
from arena.engine.evaluation import Result, evaluate, events_of, play_once
from arena.engine.factory import AlgorithmFactory
from arena.model.coin import Coin
from arena.model.distribution import RunDistribution
from arena.model.instance import Instance
from arena.model.moves import Distribution
from arena.model.referee import Action
from arena.model.solutions import Act


class Snapshot(NamedTuple):
    """Where the algorithm may be, and what it is expected to have paid."""

    distribution: Distribution
    cost: Number


class Evidence:
    def __init__(
        self, instance: Instance, factory: AlgorithmFactory, seed: int, known: Result | None = None
    ) -> None:
        """A result that is `known` already only needs its trace."""
        self.instance, self.factory, self.seed = instance, factory, seed
        self.setting, self.requests = instance.setting, instance.requests
        if known:
            self.result = replace(known, game=play_once(instance, factory, Coin(seed), trace=True))
        else:
            self.result = evaluate(instance, factory, seed=seed, trace=True)
        self.broken: FaultyRun | None = None
        self.cut_short = False

    @cached_property
    def snapshots(self) -> list[Snapshot]:
        """At the start, after each request and at the end, from following the coin itself.

        It is `cut_short` if the branches get too many, and stops at a fault, which `broken` keeps.
        """
        return self.follow(Branches(Explorer(self.factory, self.setting)))

    def follow(self, runs: RunDistribution) -> list[Snapshot]:
        snapshots = []
        try:
            for event in events_of(self.instance):
                runs.step(event)
                snapshots.append(Snapshot(runs.distribution(), runs.cost))
        except TooLarge:
            self.cut_short = True
        except FaultyRun as broken:
            self.broken = broken
        return snapshots

    def steps(self) -> "zip[tuple[int, Any, Snapshot, Snapshot]]":
        """Each request with its step, and the snapshots before and after it."""
        numbers = range(1, len(self.requests) + 1)
        return zip(numbers, self.requests, self.snapshots, self.snapshots[1:], strict=False)

    def notes(self, event: str) -> dict[int, dict[str, Any]]:
        """The facts of this trace event in the seed's run, by the number of requests seen."""
        return {n.after: n.facts for n in self.result.game.notes or () if n.event == event}


def by_step(acts: Sequence[Act]) -> dict[int, list[Action]]:
    """The actions after each number of requests."""
    actions = defaultdict(list)
    for act in acts:
        actions[act.after].append(act.action)
    return actions
