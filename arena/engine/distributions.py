"""Sampled runs, and the two exceptions that any distribution of runs may raise."""

import math
from collections import defaultdict
from collections.abc import Hashable
from contextlib import nullcontext
from typing import Any, Self

from arena.base.numbers import ZERO, Number
from arena.base.states import shallow
from arena.engine.factory import AlgorithmFactory
from arena.engine.game import Game
from arena.engine.surroundings import HOOKS
from arena.model.coin import Coin
from arena.model.referee import Fault


class TooLarge(Exception):
    """An exact distribution has outgrown its limits, so sampling must take over."""


class FaultyRun(Exception):
    """One of the runs has a fault. Running with `coin` reproduces it."""

    def __init__(self, fault: Fault, coin: Coin) -> None:
        super().__init__(fault, coin)
        self.fault = fault
        self.coin = coin


class Samples:
    """An estimate of the distribution from independent runs, played side by side."""

    def __init__(
        self,
        factory: AlgorithmFactory,
        setting: Any,
        seed: int | str,
        count: int,
        *,
        record: bool = False,
    ) -> None:
        self.seed = seed
        # Why the cost is sampled, if a change to the algorithm would make it exact.
        self.advice: str | None = None
        self.seeds = [f"{seed}/{index}" for index in range(count)]
        # Installing the hooks once for all runs is faster than for each.
        with nullcontext() if factory.is_builtin else HOOKS:
            self.games = [factory.game(setting, Coin(s), record=record) for s in self.seeds]

    @property
    def cost(self) -> Number:
        return sum((game.cost for game in self.games), ZERO) / len(self.games)

    def step(self, event: Any) -> None:
        with HOOKS if self.games[0].surroundings else nullcontext():
            for seed, game in zip(self.seeds, self.games, strict=True):
                game.step(event)
                if game.fault:
                    raise FaultyRun(game.fault, Coin(seed))

    def distribution(self) -> dict[Hashable, Number]:
        counts: dict[Hashable, int] = defaultdict(int)
        for game in self.games:
            counts[game.referee.position()] += 1
        return {position: Number(count, len(self.games)) for position, count in counts.items()}

    def clone(self) -> Self:
        twin = shallow(self)
        twin.games = [game.clone() for game in self.games]
        return twin

    def key(self) -> Hashable:
        return object()  # The future depends on the coins, so no two samples are equal.

    def standard_error(self) -> float:
        mean, count = self.cost, len(self.games)
        spread = sum(((game.cost - mean) ** 2 for game in self.games), ZERO)
        return math.sqrt(spread / (count * (count - 1)))


class RecordedRuns(Samples):
    """Finished runs that no seed repeats, such as those of other processes."""

    def __init__(self, games: list[Game], advice: str) -> None:
        self.games, self.advice = games, advice
        self.seed, self.seeds = 0, []


def confident_lower_bound(costs: list[Number]) -> Number:
    """A number that the expected cost exceeds, except with probability `bounds.RISK`.

    By the one-sided Dvoretzky-Kiefer-Wolfowitz inequality, the sample's distribution function is
    nowhere more than sqrt(ln(1/RISK) / 2n) below the true one. Costs are never negative, so
    counting that share of the costliest runs as 0 gives a lower bound for any distribution.
    """
    return sum(sorted(costs)[: -_dropped(len(costs))], ZERO) / len(costs)


def expected_lower_bound(costs: list[Number], count: int) -> Number:
    """Guess from some sampled costs what `confident_lower_bound` would be for `count` runs."""
    kept = len(costs) * (count - _dropped(count)) // count
    return sum(sorted(costs)[:kept], ZERO) / len(costs)


def _dropped(count: int) -> int:
    return math.isqrt(7 * count) + 1  # ln(10^6) / 2 is just under 7.
