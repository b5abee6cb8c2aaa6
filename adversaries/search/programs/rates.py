"""How fast the costs grow along an endless loop of requests.

The ratio of the two rates is a lower bound on the competitive ratio, whatever the additive
constant. To keep it so, the algorithm's rate is rounded down, and that of its baseline up.
"""

import math
import statistics
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from adversaries.search.objective import Objective
from adversaries.search.programs.alphabet import Alphabet
from adversaries.search.programs.player import (
    SAMPLES,
    Player,
    TooMuchWork,
    limited_opt,
    opt_work,
)
from arena.base.numbers import ZERO, Number, exact
from arena.engine.factory import AlgorithmFactory
from arena.model.instance import Instance

_MIN_ROUNDS = 8
# States are compared after each round only this far, as comparing them is slow.
_COMPARED_ROUNDS = 300
# To count as long enough, a run must cost this many times the sum of the setting's numbers...
_PAID_OVER_SCALE = 10
# ... and its loops must be this many times as long as its prefix.
_LOOPS_OVER_PREFIX = 8
# A measurement may take this many times its intended work, to become long enough.
_OVERRUN = 8
# A sampled rate is moved by this many standard errors, to the safe side.
_STANDARD_ERRORS = 5
_CAREFUL_SAMPLES = 60


class Rate(NamedTuple):
    """A cost that rises by `rise` in `period` rounds.

    Attributes:
        rounds: How many rounds were run to find this.
        steady: Whether the cost rose by exactly that, period after period. If not, `rise` has been
            moved to the safe side.
        proved: Whether a state recurred, so that it goes on so for ever.
    """

    rise: Number
    period: int
    rounds: int
    steady: bool
    proved: bool

    @property
    def per_round(self) -> Number:
        return self.rise / self.period


@dataclass(frozen=True)
class Lasso:
    """An endless input: `prefix` once, and then `loop` for ever."""

    alphabet: Alphabet
    prefix: tuple[Any, ...]
    loop: tuple[Any, ...]

    def unrolled(self, rounds: int) -> Instance:
        empty = self.alphabet.empty
        return Instance(empty.problem, empty.setting, self.prefix + self.loop * rounds)


def ratio_of(alg: Rate, base: Rate) -> Number | float | None:
    """The ratio of two rates. None if the algorithm's cost does not keep growing."""
    if alg.rise <= 0:
        return None
    if not base.rise:
        return math.inf
    ratio = alg.per_round / base.per_round
    if alg.steady and base.steady:
        return ratio
    return Number(math.floor(ratio * 10_000), 10_000) or None


def rate_of_costs(costs: Sequence[Number], *, upper: bool) -> Rate:
    """Estimate a rate from the second half of the costs after 0, 1, 2, ... rounds."""
    rounds = len(costs) - 1
    late = costs[rounds // 2 :]
    rises = [after - before for before, after in pairwise(late)]
    period = smallest_period(rises)
    if 3 * period <= len(rises):
        return Rate(sum(rises[:period], ZERO), period, rounds, steady=True, proved=False)
    total = late[-1] - late[0]
    slope = total / len(rises)
    deviation = max(abs(cost - late[0] - slope * index) for index, cost in enumerate(late))
    if upper:
        return Rate(total + 4 * deviation, len(rises), rounds, steady=False, proved=False)
    # A cost that rises ever more slowly may be approaching a limit.
    middle = len(rises) // 2
    if 100 * sum(rises[-middle:], ZERO) < 98 * sum(rises[:middle], ZERO) and deviation:
        total -= 16 * deviation
    return Rate(max(ZERO, total - 4 * deviation), len(rises), rounds, steady=False, proved=False)


def smallest_period(items: Sequence[Any]) -> int:
    """The least p with items[i] == items[i + p] for all i, by the Knuth-Morris-Pratt table.

    >>> smallest_period("abcabcab")
    3
    """
    borders = [0] * len(items)
    for index in range(1, len(items)):
        border = borders[index - 1]
        while border and items[index] != items[border]:
            border = borders[border - 1]
        borders[index] = border + 1 if items[index] == items[border] else 0
    return len(items) - borders[-1] if items else 1


class Meter:
    """Measures the rates along lassos.

    Its methods raise TooMuchWork, FaultFound, and Unsupported if an algorithm refuses the input.

    Attributes:
        work: The work so far, in steps of a simple algorithm.
    """

    def __init__(self, objective: Objective) -> None:
        self.objective = objective
        self.work = 0

    def rates(self, lasso: Lasso, work: int, *, careful: bool) -> tuple[Rate, Rate] | None:
        """The rates of the algorithm and of its baseline. None if the first is 0.

        `work` is about how much to spend on each. Unless it is `careful`, the run may be too short
        to tell a rate from an additive constant.
        """
        objective = self.objective
        alg = self._of_algorithm(objective.factory, lasso, work, careful, upper=False)
        if alg.rise <= 0:
            return None
        if objective.rival:
            return alg, self._of_algorithm(objective.rival, lasso, work, careful, upper=True)
        return alg, self._of_optimum(lasso, work, careful)

    def _of_algorithm(
        self, factory: AlgorithmFactory, lasso: Lasso, work: int, careful: bool, *, upper: bool
    ) -> Rate:
        objective = self.objective
        player = Player(
            objective,
            factory,
            lasso.alphabet,
            _OVERRUN * work,
            # The search favours loops that are lucky with its samples, so careful runs differ.
            seed=objective.seed + work if careful else objective.seed,
            samples=_CAREFUL_SAMPLES if careful else SAMPLES,
        )
        try:
            return self._run(player, lasso, work, careful, upper)
        finally:
            self.work += player.work

    def _run(self, player: Player, lasso: Lasso, work: int, careful: bool, upper: bool) -> Rate:
        player.feed(lasso.prefix)
        costs = [player.cost]
        samples = [player.sampled_costs()]
        first_seen: dict[Hashable, int] = {}
        least_paid = _PAID_OVER_SCALE * _scale_of(lasso.alphabet) if careful else ZERO
        least_rounds = _MIN_ROUNDS if careful else _MIN_ROUNDS // 2
        least_rounds = max(least_rounds, _LOOPS_OVER_PREFIX * len(lasso.prefix) // len(lasso.loop))
        while True:
            rounds = len(costs) - 1
            key = player.key() if rounds <= _COMPARED_ROUNDS else None
            if key is not None:
                player.work += 6
                since = first_seen.setdefault(key, rounds)
                if since < rounds:
                    rate = Rate(costs[-1] - costs[since], rounds - since, rounds, True, True)
                    if not careful or _holds_on(player, lasso, rate, work):
                        return rate
                    # Some of its state is not in its attributes. Equal keys then prove nothing.
                    raise TooMuchWork
            if player.work >= work and rounds >= least_rounds:
                has_stopped = costs[-1] == costs[rounds // 2]
                if costs[-1] - costs[0] >= least_paid or has_stopped or upper:
                    break
            player.feed(lasso.loop)
            costs.append(player.cost)
            samples.append(player.sampled_costs())
        if careful:
            player.confirm()
        if not player.exact:
            return _sampled_rate(samples, upper)
        return rate_of_costs(costs, upper=upper)

    def _of_optimum(self, lasso: Lasso, work: int, careful: bool) -> Rate:
        """An upper bound on OPT's rate, from a repeatable stretch of an offline solution."""
        # An offline solution may need a round for each server to come back to where it was.
        rounds = max(4, 24 // len(lasso.loop))
        if careful:
            rounds = 2 * (rounds + max(lasso.alphabet.counts, default=0))
        costs: list[Number] = []
        while True:
            instance = lasso.unrolled(rounds)
            needed = opt_work(instance, len(instance.requests)) + len(instance.requests)
            if costs and needed > _OVERRUN * work:
                # The referee's state never recurs, as when it holds a clock.
                return rate_of_costs(costs, upper=True)._replace(proved=False)
            if needed > _OVERRUN * _OVERRUN * work:
                raise TooMuchWork
            self.work += needed
            costs, keys = _replayed_by_rounds(lasso, instance, rounds)
            if rate := _cheapest_cycle(costs, keys):
                return rate
            rounds *= 2


def _scale_of(alphabet: Alphabet) -> Number:
    """The order of magnitude of an additive constant on this setting."""
    numbers = alphabet.empty.numbers()
    return sum(map(abs, numbers), ZERO) if numbers else Number(sum(alphabet.counts))


def _holds_on(player: Player, lasso: Lasso, rate: Rate, work: int) -> bool:
    """Whether the next periods cost what the recurring state predicts, for about this much work."""
    before, periods = player.cost, 0
    # Confirming a randomized algorithm's copies replays the whole input many times.
    enough = work // (16 if player.randomized else 2)
    while periods < 2 or player.work < enough:
        player.feed(lasso.loop * rate.period)
        periods += 1
    player.confirm()
    return player.cost - before == periods * rate.rise


def _sampled_rate(samples: list[list[Number]], upper: bool) -> Rate:
    """The rate from each sampled run's rise over the second half, moved to the safe side."""
    rounds = len(samples) - 1
    half = rounds // 2
    if not samples[half]:
        raise TooMuchWork  # Sampling took over too late to cover that half.
    rises = [float(end - start) for start, end in zip(samples[half], samples[-1], strict=True)]
    margin = _STANDARD_ERRORS * statistics.stdev(rises) / math.sqrt(len(rises))
    rise = statistics.fmean(rises) + (margin if upper else -margin)
    return Rate(exact(max(0.0, rise)), rounds - half, rounds, steady=False, proved=False)


def _replayed_by_rounds(
    lasso: Lasso, instance: Instance, rounds: int
) -> tuple[list[Number], list[Hashable]]:
    """An offline solution's cost and the referee's state, after the prefix and after each round."""
    acts = list(limited_opt(instance).solution)
    replay = instance.replay()
    costs, keys = [], []
    done = 0
    for count in range(rounds + 1):
        end = len(lasso.prefix) + count * len(lasso.loop)
        while done < len(acts) and acts[done].after <= end:
            replay.apply(acts[done])
            done += 1
        replay.deliver(end)
        costs.append(replay.referee.cost)
        keys.append(replay.referee.key())
    return costs, keys


def _cheapest_cycle(costs: list[Number], keys: list[Hashable]) -> Rate | None:
    """The cheapest stretch between two equal states. Repeating it is a solution for ever."""
    last_seen: dict[Hashable, int] = {}
    best = None
    for rounds, key in enumerate(keys):
        if key in last_seen:
            since = last_seen[key]
            rate = Rate(costs[rounds] - costs[since], rounds - since, len(keys) - 1, True, True)
            if best is None or rate.per_round < best.per_round:
                best = rate
        last_seen[key] = rounds
    return best
