"""The input to a claim's check: one instance, and what an algorithm does on it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from arena.base.numbers import Number
from arena.base.origins import origin_of_module
from arena.engine.branches import Branches, Explorer
from arena.engine.distributions import FaultyRun, TooLarge
from arena.engine.evaluation import Result, evaluate, events_of, play_once
from arena.engine.factory import AlgorithmFactory
from arena.engine.game import Note
from arena.model.coin import Coin
from arena.model.distribution import RunDistribution
from arena.model.instance import Instance
from arena.model.moves import Distribution
from arena.model.referee import Action
from arena.model.solutions import Act


class NoTrace(Exception):
    """A claim needs trace events that the user's code has not emitted. Its message names them."""


class Snapshot(NamedTuple):
    """The distribution of the algorithm's position at one moment, and its expected cost so far."""

    distribution: Distribution
    cost: Number


class Evidence:
    """An algorithm's run on one instance, with its trace, for claims to inspect.

    Attributes:
        result: The evaluation of the algorithm. Its `game` is the traced run with the given seed.
        broken: The faulty run that stopped `follow`, if there was one.
        cut_short: Whether `follow` stopped because the distribution had grown too large.
    """

    def __init__(
        self, instance: Instance, factory: AlgorithmFactory, seed: int, known: Result | None = None
    ) -> None:
        """Evaluate the algorithm. If the result is already `known`, only record its trace."""
        self.instance, self.factory, self.seed = instance, factory, seed
        self.setting, self.requests = instance.setting, instance.requests
        if known:
            self.result = replace(known, game=play_once(instance, factory, Coin(seed), trace=True))
        else:
            self.result = evaluate(
                instance, factory, seed=seed, trace=True, explorer=lambda: self._explorer
            )
        self.broken: FaultyRun | None = None
        self.cut_short = False

    @cached_property
    def _explorer(self) -> Explorer:
        """The table of the algorithm's states, which the evaluation and the snapshots share."""
        return Explorer(self.factory, self.setting, impatient=True)

    @cached_property
    def snapshots(self) -> list[Snapshot]:
        """The snapshots at the start, after each request and at the end.

        They come from enumerating every outcome of the algorithm's random choices, never from a
        closed form. The list may stop early: see `follow`.
        """
        if self.result.randomized or self.result.game.fault:
            return self.follow(Branches(self._explorer))
        # There is only one run, so no state needs to be copied.
        return self.follow(self.factory.game(self.setting, Coin(self.seed)))

    def follow(self, runs: RunDistribution) -> list[Snapshot]:
        """Feed the instance to a distribution of runs, and return a snapshot after each event.

        Stops early and sets `cut_short` if the distribution grows too large. Also stops at the
        first faulty run, which is stored in `broken`.
        """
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
        """Yield (step number from 1, request, snapshot before, snapshot after) for each request."""
        numbers = range(1, len(self.requests) + 1)
        return zip(numbers, self.requests, self.snapshots, self.snapshots[1:], strict=False)

    @property
    def is_from_catalogue(self) -> bool:
        """Whether the algorithm is one of the catalogue, or derives from one."""
        bases = self.factory.algorithm.__mro__
        return any(origin_of_module(base.__module__) == "catalogue" for base in bases)

    def events(self, *names: str) -> list[Note]:
        """Return the trace events with these names, or all of them if no name is given.

        Raises:
            NoTrace: There are none, and the algorithm is not known to emit them.
        """
        found = [note for note in self.result.game.notes or () if note.event in names or not names]
        if not found and not self.is_from_catalogue:
            raise NoTrace(", ".join(f"`{name}`" for name in names))
        return found

    def notes(self, event: str) -> dict[int, dict[str, Any]]:
        """Return the data of the trace events with this name, keyed by the requests seen so far.

        The key is the number of requests. If several events share a key, the last one is kept.
        """
        return {note.after: note.facts for note in self.events(event)}


def by_step(acts: Sequence[Act]) -> dict[int, list[Action]]:
    """Group actions by the number of requests that had arrived when they were taken."""
    actions = defaultdict(list)
    for act in acts:
        actions[act.after].append(act.action)
    return actions
