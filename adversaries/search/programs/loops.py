"""The search for the loop along which the algorithm's cost grows fastest against its baseline.

Each candidate is first measured quickly. One that seems to beat the best so far is measured again
at length, as a short run cannot tell a rate from an additive constant.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from adversaries.search.budget import SEARCH_OVERTIME, Budget, Exhausted
from adversaries.search.objective import Objective
from adversaries.search.programs.alphabet import (
    SCALES,
    Alphabet,
    alphabet_of,
    draw_alphabet,
    regular_alphabet,
    with_numbers_changed,
)
from adversaries.search.programs.elite import Elite
from adversaries.search.programs.generation import Chase, Generator, pumped
from adversaries.search.programs.player import Player, TooMuchWork
from adversaries.search.programs.rates import Lasso, Meter, Rate, ratio_of, smallest_period
from adversaries.search.programs.state_space import WORK_OF_A_STEP, worst_cycle
from adversaries.search.scope import Scope
from arena.base.errors import Unsupported
from arena.base.numbers import Number, approximate
from arena.model.instance import Instance
from arena.model.programs import Program, Repeat, expand, length
from arena.toolkit.generators import SearchRandom

# The work of a quick, a careful and a final measurement, for a loop of a few requests.
_QUICK_WORK = 200
_CAREFUL_WORK = 6000
_FINAL_WORK = 40_000
# The work that each request of a longer loop adds to a quick measurement.
_WORK_PER_REQUEST = 16
# The most requests in a prefix and one round, unless the user allows fewer.
_MAX_LENGTH = 2000
# The shares of all work that may go to exploring the states of games, and to long loops.
_EXPLORING_SHARE = 0.35
_LONG_SHARE = 0.35
# A loop is long beyond this many requests, plus a few for each distinct request.
_LONG = 60
# Even a candidate that is not measured is this much work.
_WORK_OF_A_TRY = 50
# How many of the best loops may get a final measurement.
# A loop counts only if the problem allows this many rounds of it.
_CHECKED_ROUNDS = 8
_FINALISTS = 4


@dataclass(frozen=True)
class Candidate:
    """A lasso in the form that is mutated."""

    alphabet: Alphabet
    prefix: Program
    loop: Program

    @property
    def is_long(self) -> bool:
        return length(self.loop) > _LONG + 4 * len(self.alphabet.requests)

    def lasso(self) -> Lasso:
        return Lasso(self.alphabet, tuple(expand(self.prefix)), tuple(expand(self.loop)))


@dataclass(frozen=True)
class Measured:
    """A lasso, the rates of the algorithm and of its baseline along it, and their ratio."""

    lasso: Lasso
    alg: Rate
    base: Rate
    ratio: Number | float

    @property
    def rank(self) -> tuple[Number | float, bool, int]:
        """Of equal ratios, a proved one is better, and then a shorter one."""
        proved = self.alg.proved and self.base.proved
        return self.ratio, proved, -len(self.lasso.prefix) - len(self.lasso.loop)


class LoopSearch:
    """Searches lassos within a scope. A fault of an algorithm raises FaultFound.

    Attributes:
        confirmed: The lassos that were the best so far after a careful measurement, best last.
        refusal: The latest reason why an algorithm refused an input.
    """

    def __init__(
        self,
        objective: Objective,
        scope: Scope,
        budget: Budget,
        seed: int | str,
        watch: Callable[[float], None] = lambda best: None,
    ) -> None:
        self.objective = objective
        self.scope = scope
        self.budget = budget
        self.problem = objective.factory.problem
        self.rng = SearchRandom(f"loops {seed}")
        self.confirmed: list[Measured] = []
        self.refusal: Unsupported | None = None
        self._watch = watch
        self._meter = Meter(objective)
        self._elite: Elite[Candidate] = Elite()
        self._tried: set[tuple[Any, ...]] = set()
        self._explored: set[Any] = set()
        self._exploring_work = 0
        self._long_work = 0
        self._alphabets: list[Alphabet] = []
        self._max_length = min(_MAX_LENGTH, scope.max_requests)

    def run(self, start: list[Instance]) -> None:
        """Search settings, prefixes and loops until the budget is spent."""
        with self.budget.cut_off(SEARCH_OVERTIME, lambda: self.confirmed):
            for instance in start:
                self.budget.charge()
                self.offer(instance, 0)
            if regular := regular_alphabet(self.problem, self.scope, self.rng):
                self._alphabets.append(regular)
                for candidate in self._textbook(regular, ()):
                    self._try(candidate)
                self._try(self._solved(regular))
            while not self._is_unbeatable():
                self._step()

    def offer(self, instance: Instance, prefix: int) -> None:
        """Try the loop that an instance has after its first `prefix` requests."""
        alphabet = alphabet_of(self.problem, instance.setting, self.scope, self.rng)
        self._measure_candidate(
            Candidate(alphabet, instance.requests[:prefix], instance.requests[prefix:])
        )

    def continue_instance(self, instance: Instance) -> None:
        """Search only for a loop to follow this instance."""
        alphabet = alphabet_of(self.problem, instance.setting, self.scope, self.rng)
        prefix = instance.requests
        self._max_length = 2 * len(prefix) + _MAX_LENGTH // 10
        generator = Generator(alphabet, self.rng)
        with suppress(Exhausted):
            self._try(Candidate(alphabet, prefix, prefix))
            for candidate in self._textbook(alphabet, prefix):
                self._try(candidate)
            # The worst k requests for LRU are one short of its worst cycle.
            for extra in alphabet.requests[:12]:
                self._try(Candidate(alphabet, prefix, (extra, *prefix)))
            while not self._is_unbeatable():
                loop = prefix[-self.rng.integer(1, len(prefix)) :]
                if self._elite and self.rng.random() < 0.5:
                    loop = generator.mutated(self._elite.pick(self.rng).loop)
                self._try(Candidate(alphabet, prefix, loop))

    def best(self, work: int = _FINAL_WORK) -> Measured | None:
        """Measure the best lassos once more, for longer, and return the best that holds up."""
        best = None
        for known in self.confirmed[::-1][:_FINALISTS]:
            if best and best.ratio >= known.ratio:
                break
            again = self._measure(known.lasso, work, careful=True)
            if again and (best is None or again.rank > best.rank):
                best = again
        return best

    def _step(self) -> None:
        """Try one candidate, unless its kind has had its share of the work."""
        before = self._meter.work
        work = before + self._exploring_work + _WORK_OF_A_TRY * self.budget.used
        candidate = None
        if self._elite and self._exploring_work < _EXPLORING_SHARE * work:
            candidate = self._solved(self._elite.pick(self.rng).alphabet)
        if candidate is None:
            mutate = self._elite and self.rng.random() < 0.6
            candidate = self._mutant() if mutate else self._fresh()
        if candidate is None or not candidate.is_long:
            self._try(candidate)
        elif self._long_work <= _LONG_SHARE * work:
            self._try(candidate)
            self._long_work += self._meter.work - before

    def _is_unbeatable(self) -> bool:
        if not self.confirmed:
            return False
        ratio, proved, _ = self.confirmed[-1].rank
        return proved and ratio == math.inf and self.budget.spent > 0.2

    def _try(self, candidate: Candidate | None) -> None:
        self.budget.charge()
        self._watch(approximate(self.confirmed[-1].ratio) if self.confirmed else 0)
        if candidate:
            self._measure_candidate(candidate)

    def _measure_candidate(self, candidate: Candidate) -> None:
        if not length(candidate.loop):
            return
        if length(candidate.prefix) + length(candidate.loop) > self._max_length:
            return
        lasso = candidate.lasso()
        identity = lasso.alphabet.setting, lasso.prefix, lasso.loop
        if identity in self._tried:
            return
        self._tried.add(identity)
        if not lasso.alphabet.empty.with_requests(lasso.unrolled(_CHECKED_ROUNDS).requests):
            return
        work = _QUICK_WORK + _WORK_PER_REQUEST * (len(lasso.prefix) + len(lasso.loop))
        found = self._measure(lasso, work, careful=False)
        if found and (not self.confirmed or found.rank > self.confirmed[-1].rank):
            found = self._measure(lasso, _CAREFUL_WORK + 2 * work, careful=True)
            if found and (not self.confirmed or found.rank > self.confirmed[-1].rank):
                self.confirmed.append(found)
        if found:
            # A slight preference for short loops keeps them readable, and quick to measure.
            value = min(approximate(found.ratio), 1e9) * (1 - len(lasso.loop) / 200_000)
            self._elite.add(lasso.alphabet.counts, value, candidate)

    def _measure(self, lasso: Lasso, work: int, *, careful: bool) -> Measured | None:
        try:
            rates = self._meter.rates(lasso, work, careful=careful)
        except TooMuchWork:
            return None
        except Unsupported as refusal:
            self.refusal = refusal
            return None
        ratio = ratio_of(*rates) if rates else None
        return Measured(lasso, *rates, ratio) if rates and ratio is not None else None

    def _alphabet(self) -> Alphabet | None:
        """A recent setting, whose branches of the coin are known, or now and then a new one."""
        if not self._alphabets or (not self.scope.setting and self.rng.random() < 0.2):
            drawn = draw_alphabet(self.problem, self.scope, self.rng, SCALES[0])
            if drawn is None or not drawn.requests:
                return None
            # On equal settings the old one is kept, with all that is known about it.
            if all(drawn.setting != known.setting for known in self._alphabets):
                self._alphabets = [*self._alphabets[:1], *self._alphabets[1:][-6:], drawn]
        return self.rng.choice((self._alphabets[0], self.rng.choice(self._alphabets)))

    def _fresh(self) -> Candidate | None:
        alphabet = self._alphabet()
        if alphabet is None:
            return None
        rng, generator = self.rng, Generator(alphabet, self.rng)
        pool = generator.pool()
        prefix: Program = ()
        if rng.random() < 0.25:
            prefix = (Repeat(generator.block(pool), rng.choice((1, 1, 2, 4))),)
        if generator.can_chase and rng.random() < 0.1:
            return self._chased(alphabet, prefix, tuple(pool))
        if rng.random() < 0.05:
            return Candidate(alphabet, (), generator.long_stages(self._max_length // 4))
        return Candidate(alphabet, prefix, generator.loop(pool))

    def _mutant(self) -> Candidate | None:
        rng, parent = self.rng, self._elite.pick(self.rng)
        generator = Generator(parent.alphabet, rng)
        roll = rng.random()
        if roll < 0.15:
            alphabet = with_numbers_changed(parent.alphabet, self.scope, rng)
            if alphabet is not parent.alphabet:
                return replace(parent, alphabet=alphabet)
        if roll < 0.25:
            return replace(parent, prefix=rng.choice(((), generator.mutated(parent.prefix))))
        if roll < 0.35:
            return replace(parent, loop=pumped(parent.loop, rng.choice((1.5, 2))))
        loop = generator.mutated(parent.loop)
        if roll < 0.5:
            loop = generator.mutated(loop)
        return replace(parent, loop=loop)

    def _textbook(self, alphabet: Alphabet, prefix: Program) -> Iterator[Candidate | None]:
        """A cycle and a chase, over one request more than fits, and over all requests."""
        fitting = min(alphabet.counts, default=1)
        for pool in dict.fromkeys((alphabet.requests[: fitting + 1], alphabet.requests)):
            yield Candidate(alphabet, prefix, pool)
            if Generator(alphabet, self.rng).can_chase:
                yield self._chased(alphabet, prefix, pool)

    def _chased(
        self, alphabet: Alphabet, prefix: Program, pool: tuple[Any, ...]
    ) -> Candidate | None:
        """Play a chase, and return the cycle that it falls into, if it does."""
        steps = min(self._max_length, 200 + 8 * len(pool))
        try:
            player = Player(self.objective, self.objective.factory, alphabet, 2 * _CAREFUL_WORK)
            player.play((*prefix, Chase(pool, steps)))
        except (TooMuchWork, Unsupported):
            return None
        requests = player.requests
        period = smallest_period(requests[-(steps // 2) - 1 :])
        start = len(requests) - period
        while start > length(prefix) and requests[start - 1] == requests[start - 1 + period]:
            start -= 1
        return Candidate(alphabet, tuple(requests[:start]), tuple(requests[start : start + period]))

    def _solved(self, alphabet: Alphabet) -> Candidate | None:
        """The worst cycle among the first states of the game, once for each setting."""
        if alphabet.kind in self._explored or self.budget.spent == 1:
            return None
        self._explored.add(alphabet.kind)
        steps = self.objective.steps
        lasso = worst_cycle(self.objective, alphabet)
        self._exploring_work += (self.objective.steps - steps) * WORK_OF_A_STEP
        return Candidate(alphabet, lasso.prefix, lasso.loop) if lasso else None
