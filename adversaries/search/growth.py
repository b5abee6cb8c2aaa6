"""Telling a true ratio from an additive constant, by repeating a pattern of requests."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from adversaries.search.budget import Budget, Exhausted
from adversaries.search.objective import OPT_SECONDS, Objective
from arena.base.display import short_repr
from arena.base.numbers import ZERO, Number, approximate, ratio, text
from arena.engine.evaluation import opt, play_once
from arena.io.configuration import configure_episode
from arena.model.coin import Coin
from arena.model.instance import Instance
from arena.toolkit.generators import SearchRandom

MAX_REPEATS = 24
# The most requests in a repeated instance. An optimum with a clock is much slower to find.
_LONGEST_UNTIMED = 600
_LONGEST_TIMED = 48
_EXTRA_REQUESTS = 12
_SECONDS = 0.5


@dataclass(frozen=True, repr=False)
class Growth:
    """How the costs grow when an instance is followed by a loop of requests, again and again.

    Attributes:
        loop: The requests that are repeated.
        costs: After 0, 1, 2, ... loops, the algorithm's cost and that of OPT or the rival.
        period: The number of loops that `rise` refers to.
        rise: What `period` loops add to the two costs.
        steady: Whether every `period` loops in the second half added exactly `rise`. If not,
            `rise` is the total over that half.

    Examples:
        >>> import arena
        >>> found = arena.attack("k-server", "lru", requests=4, k=2, evaluations=200)
        >>> print(found.growth.ratio)
        2
    """

    loop: Sequence[Any]
    costs: list[tuple[Number, Number]]
    period: int
    rise: tuple[Number, Number]
    steady: bool

    @property
    def ratio(self) -> Number | float | None:
        """The ratio of the rises, or None if the costs stop growing or level off."""
        earlier = _rise(
            self.costs[max(0, len(self.costs) - 1 - 2 * self.period)], self.costs[-1 - self.period]
        )
        return _rate(self.rise if self.steady else earlier, self.rise)

    def to_json(self) -> dict[str, Any]:
        """The value of the key `growth` in the output of `arena attack --json`."""
        return {
            "loop": [request.to_json() for request in self.loop],
            "alg": [text(alg) for alg, _ in self.costs],
            "baseline": [text(base) for _, base in self.costs],
            "ratio": text(self.ratio),
            "steady": self.steady,
        }

    def __repr__(self) -> str:
        return short_repr(self, ratio=self.ratio, loops=len(self.costs) - 1, steady=self.steady)


def measure_growth(objective: Objective, instance: Instance, budget: Budget) -> Growth | None:
    """Find the loop that keeps the ratio highest, and measure the costs along it."""
    if not (objective.rival or objective.needs_opt) or not instance.problem.solve:
        return None
    if not instance.problem.repeats_cost:
        return None
    looper = _Looper(objective, instance)
    best, costs = instance.requests, [looper.costs((), 0)]
    with suppress(Exhausted):
        choosing, highest = budget.extra(_SECONDS, 150), -math.inf
        candidates = [] if looper.timed else _loops(objective, instance)
        for loop in candidates:
            choosing.charge()
            half = max(1, min(6, 50 // len(loop)))
            middle, end = looper.costs(loop, half), looper.costs(loop, 2 * half)
            rate = approximate(_rate(_rise(costs[0], middle), _rise(middle, end)) or 0)
            if rate > highest:
                best, highest = loop, rate
    with suppress(Exhausted):
        repeating = budget.extra(_SECONDS, looper.most_repeats(best))
        while True:
            repeating.charge()
            costs.append(looper.costs(best, len(costs)))
    if len(costs) < 4:
        return None
    half = len(costs) // 2
    for period in range(1, half + 1):
        since = min(half, len(costs) - period - 2)
        rises = {_rise(*pair) for pair in zip(costs[since:], costs[since + period :], strict=False)}
        if len(rises) == 1 and since >= 0 and period < len(costs) - half:
            return Growth(best, costs, period, rises.pop(), steady=True)
    return Growth(best, costs, len(costs) - 1 - half, _rise(costs[half], costs[-1]), steady=False)


def _rise(before: tuple[Number, Number], after: tuple[Number, Number]) -> tuple[Number, Number]:
    return after[0] - before[0], max(ZERO, after[1] - before[1])


def _rate(earlier: tuple[Number, Number], later: tuple[Number, Number]) -> Number | float | None:
    """The ratio of the later rises. None if OPT stands still and ALG's rise has halved.

    An expected cost that approaches a limit rises for ever, and must not count as unbounded.
    """
    return ratio(*later) if later[1] or 2 * later[0] > max(ZERO, earlier[0]) else None


def _loops(objective: Objective, instance: Instance) -> Iterator[tuple[Any, ...]]:
    """Candidate loops: the requests and their suffixes, each alone and with one more request.

    The extra request matters for LRU, whose worst k requests are one short of its worst cycle.
    """
    requests = instance.requests
    yield requests
    config = configure_episode(objective.factory, {"setting": instance.setting})
    extras: dict[Any, None] = {}
    if config.moves.steps_per_request == 1:
        actions = range(config.moves.count)
        for action in SearchRandom(0).sample(actions, min(len(actions), _EXTRA_REQUESTS)):
            extras[config.moves.clone().choose(action)] = None
    yield from ((extra, *requests) for extra in extras)
    yield from (requests[-length:] for length in range(1, len(requests)))
    yield from ((extra, *requests[-n:]) for n in range(1, len(requests)) for extra in extras)


class _Looper:
    """Measures the costs of an instance that is followed by repeats of a loop."""

    def __init__(self, objective: Objective, instance: Instance) -> None:
        self.objective, self.instance = objective, instance
        self.timed = instance.problem.referee.timed
        if self.timed:
            # Long enough that neither side gains by joining two copies.
            game = play_once(instance, objective.factory, Coin(objective.seed))
            self.period = 2 * (game.time or ZERO) + game.cost + 1

    def most_repeats(self, loop: Sequence[Any]) -> int:
        longest = _LONGEST_TIMED if self.timed else _LONGEST_UNTIMED
        return max(3, min(MAX_REPEATS, longest // len(loop) - 1))

    def costs(self, loop: Sequence[Any], repeats: int) -> tuple[Number, Number]:
        objective, requests = self.objective, list(self.instance.requests)
        if self.timed:
            shifts = (count * self.period for count in range(1, repeats + 1))
            requests += [r.moved(r.t + shift, r.at) for shift in shifts for r in loop]
        else:
            requests = self.instance.setting.repeated(requests, loop, repeats)
        longer = Instance(self.instance.problem, self.instance.setting, tuple(requests))
        alg = objective.cost(longer, objective.factory)[0]
        if objective.rival:
            return alg, objective.cost(longer, objective.rival)[0]
        return alg, opt(longer, seconds=OPT_SECONDS).upper
