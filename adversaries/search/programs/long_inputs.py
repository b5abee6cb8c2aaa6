"""The search for a long input, on a setting of growing size, with a high score.

Programs are first tried at a modest length. The promising ones are then pumped: their repeat counts
are multiplied until an additive constant no longer hides their cost.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from adversaries.search.objective import Objective
from adversaries.search.programs.alphabet import (
    SCALES,
    Alphabet,
    draw_alphabet,
    with_one_number_changed,
)
from adversaries.search.programs.generation import (
    Chase,
    Generator,
    fitted,
    planned_length,
    pumped,
    split,
)
from adversaries.search.programs.player import Player, TooMuchWork, limited_opt, opt_work
from adversaries.search.scope import Scope
from arena.base.errors import Unsupported
from arena.base.intervals import Undefined
from arena.base.numbers import Number, approximate
from arena.model.instance import Instance
from arena.model.programs import Program, Repeat, expand
from arena.toolkit.generators import SearchRandom

# A new program has about this many requests, and at least this many for each distinct request.
_FIRST_LENGTH = 120
_LENGTH_PER_REQUEST = 8
_PUMP_FACTOR = 4
# The most work for one input.
_MAX_WORK = 120_000
# The best programs of each scale, which are mutated.
_ELITE = 4
# The settings that are kept for each scale. Reusing one reuses its known branches of the coin.
_SETTINGS = 8
# A scale is given up after this many inputs in a row that were too much work, or were refused.
_MAX_FAILURES = 3
_MAX_REFUSALS = 30
# The shares of the work for the usual sizes, for all larger ones together, and for pumping.
_USUAL_SHARE, _LARGER_SHARE, _PUMPING_SHARE = 4, 3, 3


@dataclass(frozen=True)
class LongTrial:
    """A program, the input that it made, and its measured costs."""

    alphabet: Alphabet
    program: Program
    instance: Instance
    cost: Number
    exact: bool
    opt: Number
    score: float
    # The score if both costs went on growing at their present rates, up to the limit on requests.
    promise: float


@dataclass
class _Scale:
    """The state of the search at one scale of setting."""

    scale: int
    alphabets: list[Alphabet] = field(default_factory=list)
    elite: list[LongTrial] = field(default_factory=list)
    tried: int = 0
    failures: int = 0
    refusals: int = 0
    work: int = 0


class LongInputs:
    """Tries one program at each `step`. A fault of the algorithm raises FaultFound.

    Attributes:
        work: The work so far, in steps of a simple algorithm.
    """

    def __init__(self, objective: Objective, scope: Scope, seed: str) -> None:
        self.objective = objective
        self.scope = scope
        self.problem = objective.factory.problem
        self.rng = SearchRandom(f"programs {seed}")
        self.work = 0
        self._scales = [_Scale(SCALES[0])]
        self._unopened = list(SCALES[1:])
        self._pumping_work = 0
        self._to_pump: list[tuple[float, int, LongTrial]] = []
        self._queued = 0

    @property
    def over(self) -> bool:
        return not self._scales

    def stop_growing(self) -> None:
        """Try no larger settings than so far."""
        self._unopened.clear()

    def step(self) -> LongTrial | None:
        """Give the turn to whatever is furthest below its share of the work."""
        before = self.work
        self.work += 20  # Even a step that tries nothing must use up the budget.
        total = _USUAL_SHARE + _LARGER_SHARE + _PUMPING_SHARE
        if self._to_pump and self._pumping_work * total < self.work * _PUMPING_SHARE:
            trial = self._pump()
            self._pumping_work += self.work - before
            return trial
        scale = min(self._scales, key=lambda each: each.work / self._share(each))
        trial = self._explore(scale)
        scale.work += self.work - before
        # Sizes grow one scale at a time, so an exponential algorithm is noticed while it is quick.
        if trial and scale is self._scales[-1] and scale.tried >= 2 and self._unopened:
            self._scales.append(_Scale(self._unopened.pop(0)))
        if scale.failures >= _MAX_FAILURES or scale.refusals >= _MAX_REFUSALS:
            if scale is self._scales[-1]:
                self.stop_growing()
            self._scales.remove(scale)
        return trial

    def _share(self, scale: _Scale) -> float:
        if scale.scale == SCALES[0]:
            return _USUAL_SHARE
        return _LARGER_SHARE / (len(SCALES) - 1)

    def _explore(self, scale: _Scale) -> LongTrial | None:
        proposal = self._propose(scale)
        if proposal is None:
            scale.refusals += 1
            return None
        try:
            trial = self._measure(*proposal)
        except TooMuchWork:
            scale.failures += 1
            return None
        if trial is None:
            scale.refusals += 1
            return None
        scale.tried += 1
        scale.failures = scale.refusals = 0
        is_new = all(trial.promise != member.promise for member in scale.elite)
        if is_new and (len(scale.elite) < _ELITE or trial.promise > scale.elite[-1].promise):
            scale.elite.append(trial)
            scale.elite.sort(key=lambda member: -member.promise)
            del scale.elite[_ELITE:]
            self._queue(trial, trial.promise)
        elif self.rng.random() < 0.05:
            # What only goes wrong after many requests shows no promise before that.
            self._queue(trial, trial.promise)
        return trial

    def _propose(self, scale: _Scale) -> tuple[Alphabet, Program] | None:
        rng = self.rng
        if scale.tried > 8 and rng.random() < 0.4:
            parent = scale.elite[int(len(scale.elite) * rng.random() ** 2)]
            alphabet, program = parent.alphabet, parent.program
            if rng.random() < 0.2:
                alphabet = with_one_number_changed(alphabet, self.scope, rng)
            if alphabet is parent.alphabet:
                program = Generator(alphabet, rng).mutated(program)
            return alphabet, fitted(program, self._first_length(alphabet))

        if len(scale.alphabets) < _SETTINGS or rng.random() < 0.25:
            drawn = draw_alphabet(self.problem, self.scope, rng, scale.scale)
            if drawn is None or not drawn.requests:
                return None
            self.work += len(drawn.requests)
            scale.alphabets = [*scale.alphabets[1 - _SETTINGS :], drawn]
            alphabet = drawn
        else:
            alphabet = rng.choice(scale.alphabets)
        generator = Generator(alphabet, rng)
        target = self._first_length(alphabet)
        if scale.tried < 2:
            return alphabet, list(_classics(generator, target))[scale.tried - 1]
        return alphabet, generator.program(target)

    def _first_length(self, alphabet: Alphabet) -> int:
        distinct = min(len(alphabet.requests), 2 * min(alphabet.counts, default=8))
        return min(self.scope.max_requests, max(_FIRST_LENGTH, _LENGTH_PER_REQUEST * distinct))

    def _queue(self, trial: LongTrial, priority: float) -> None:
        if trial.cost and len(trial.instance.requests) < 0.9 * self.scope.max_requests:
            self._queued += 1
            heapq.heappush(self._to_pump, (-priority, self._queued, trial))

    def _pump(self) -> LongTrial | None:
        _, _, short = heapq.heappop(self._to_pump)
        size = len(short.instance.requests)
        factor = min(_PUMP_FACTOR, self.scope.max_requests / size)
        try:
            trial = self._measure(short.alphabet, pumped(short.program, factor))
        except TooMuchWork:
            return None
        if trial and len(trial.instance.requests) > size and trial.cost > short.cost:
            # A score that has stopped rising gives way to other programs.
            rising = trial.score > 1.2 * short.score
            self._queue(
                trial, trial.promise if rising else 0.98 * min(trial.promise, short.promise)
            )
        return trial

    def _measure(self, alphabet: Alphabet, program: Program) -> LongTrial | None:
        """Run a program and score it. None if the input is invalid or the algorithm refuses it."""
        objective = self.objective
        stages, _ = split(program, self.scope.max_requests)
        solving = opt_work(alphabet.empty, planned_length(stages))
        if solving > _MAX_WORK:
            raise TooMuchWork
        has_chase = any(isinstance(item, Chase) for item in stages)
        if not has_chase and not alphabet.empty.with_requests(expand(stages)):
            return None
        try:
            player = Player(objective, objective.factory, alphabet, _MAX_WORK)
        except Unsupported:
            return None
        head, tail = split(stages, planned_length(stages) * 3 // 4)
        try:
            player.play(head)
            cost_before_tail = player.cost
            player.play(tail)
        except Unsupported:
            return None
        finally:
            self.work += player.work
        instance = alphabet.empty.with_requests(player.requests)
        if instance is None or not instance.requests:
            return None
        self.work += solving
        best = limited_opt(instance).upper
        factor = Number(self.scope.max_requests, len(instance.requests))
        future_cost = player.cost + (factor - 1) * 4 * (player.cost - cost_before_tail)
        try:
            score = approximate(objective.score(instance, player.cost, best))
            promise = approximate(objective.score(instance, future_cost, best * factor))
        except Undefined:
            return None
        return LongTrial(
            alphabet, program, instance, player.cost, player.exact, best, score, promise
        )


def _classics(generator: Generator, target: int) -> Iterator[Program]:
    """The textbook lower bounds: a cycle over one request more than fits, and a chase on those."""
    alphabet = generator.alphabet
    pool = alphabet.requests[: min(alphabet.counts, default=1) + 1]
    yield (Repeat(pool, math.ceil(target / len(pool))),)
    if generator.can_chase:
        yield (Chase(pool, target),)
