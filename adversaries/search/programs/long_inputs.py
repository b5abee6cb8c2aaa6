"""The search for a long input, on a setting of growing size, with a high score.

Programs are first tried at a modest length. The promising ones are then pumped: their repeat counts
are multiplied until an additive constant no longer hides their cost.
"""

import heapq
import math
from collections import deque
from dataclasses import dataclass, field

from adversaries.search.objective import Objective
from adversaries.search.programs.alphabet import (
    SCALES,
    Alphabet,
    draw_alphabet,
    with_one_number_changed,
)
from adversaries.search.programs.elite import Elite
from adversaries.search.programs.generation import (
    Chase,
    Generator,
    deepened,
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
# The most work for a new program, and for a pumped one.
_MAX_FIRST_WORK = 30_000
_MAX_PUMPED_WORK = 150_000
# The settings that are kept for each scale. Reusing one reuses its known branches of the coin.
_SETTINGS = 8
# A scale is given up after this many inputs in a row that were too much work, or were refused.
_MAX_FAILURES = 4
_MAX_REFUSALS = 30
# Each scale starts with this many textbook programs.
_CLASSICS = 2
# The shares of all work that go to pumping promising programs, and to lengthening others.
_PUMPING_SHARE = 0.25
_LENGTHENING_SHARE = 0.15
# The rest is divided among the scales by weight. A scale has weight 1, except as follows.
_USUAL_WEIGHT = 8
_LEADER_WEIGHT = 3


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
    work: int


@dataclass
class _Scale:
    """The state of the search at one scale of setting."""

    scale: int
    alphabets: list[Alphabet] = field(default_factory=list)
    elite: Elite[LongTrial] = field(default_factory=Elite)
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
        # What goes wrong only after many requests shows no promise before. So some programs are
        # run at full length regardless.
        self._to_lengthen: deque[LongTrial] = deque()
        self._lengthening_work = 0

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
        if self._to_pump and self._pumping_work < _PUMPING_SHARE * self.work:
            trial = self._pump()
            self._pumping_work += self.work - before
            return trial
        if self._to_lengthen and self._lengthening_work < _LENGTHENING_SHARE * self.work:
            trial = self._lengthen()
            self._lengthening_work += self.work - before
            return trial
        scale = self._next_scale()
        trial = self._explore(scale)
        scale.work += self.work - before
        # Sizes grow one scale at a time, so an exponential algorithm is noticed while it is quick.
        is_largest = scale is self._scales[-1]
        if is_largest and scale.tried >= _CLASSICS and self._unopened:
            self._scales.append(_Scale(self._unopened.pop(0)))
        if scale.failures >= _MAX_FAILURES or scale.refusals >= _MAX_REFUSALS:
            if is_largest:
                self.stop_growing()
            self._scales.remove(scale)
        return trial

    def _next_scale(self) -> _Scale:
        """The usual sizes get most of the work, and so does the scale with the best program."""
        leader = max(self._scales, key=lambda scale: scale.elite.best_value)

        def weighted_work(scale: _Scale) -> float:
            weight = _USUAL_WEIGHT if scale.scale == SCALES[0] else 1
            if scale is leader:
                weight += _LEADER_WEIGHT
            return scale.work / weight

        return min(self._scales, key=weighted_work)

    def _explore(self, scale: _Scale) -> LongTrial | None:
        proposal = self._propose(scale)
        if proposal is None:
            scale.refusals += 1
            return None
        try:
            trial = self._measure(*proposal, _MAX_FIRST_WORK)
        except TooMuchWork:
            scale.alphabets = [each for each in scale.alphabets if each is not proposal[0]]
            scale.failures += 1
            return None
        if trial is None:
            scale.refusals += 1
            return None
        scale.tried += 1
        scale.failures = scale.refusals = 0
        if scale.elite.add(trial.alphabet.counts, trial.promise, trial):
            self._queue(trial, trial.promise)
        if scale.tried <= _CLASSICS or self.rng.random() < 0.02:
            self._to_lengthen.append(trial)
        return trial

    def _propose(self, scale: _Scale) -> tuple[Alphabet, Program] | None:
        rng = self.rng
        if scale.tried > 8 and rng.random() < 0.4:
            parent = scale.elite.pick(rng)
            alphabet, program = parent.alphabet, parent.program
            if rng.random() < 0.2:
                alphabet = with_one_number_changed(alphabet, self.scope, rng)
            if alphabet is parent.alphabet:
                program = Generator(alphabet, rng).mutated(program)
            return alphabet, fitted(program, len(parent.instance.requests))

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
        if scale.tried < _CLASSICS:
            return alphabet, _classic(generator, target, chase=scale.tried == 0)
        return alphabet, generator.program(target * rng.choice((1, 1, 1, 3)))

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
        program = pumped(short.program, factor)
        if factor == _PUMP_FACTOR and self.rng.random() < 0.3:
            program = fitted(deepened(short.program, 2), _PUMP_FACTOR * size)
        try:
            trial = self._measure(short.alphabet, program, _MAX_PUMPED_WORK)
        except TooMuchWork:
            return None
        if trial and len(trial.instance.requests) > size and trial.cost > short.cost:
            # A score that has stopped rising gives way to other programs.
            rising = trial.score > 1.2 * short.score
            self._queue(
                trial, trial.promise if rising else 0.98 * min(trial.promise, short.promise)
            )
        return trial

    def _lengthen(self) -> LongTrial | None:
        """Run a program at the greatest length that the limits on requests and on work allow."""
        short = self._to_lengthen.popleft()
        size = len(short.instance.requests)
        target = min(self.scope.max_requests, size * _MAX_PUMPED_WORK // (2 * short.work))
        if target < 2 * size:
            return None
        try:
            return self._measure(
                short.alphabet, fitted(short.program, target + size), _MAX_PUMPED_WORK
            )
        except TooMuchWork:
            return None

    def _measure(self, alphabet: Alphabet, program: Program, max_work: int) -> LongTrial | None:
        """Run a program and score it. None if the input is invalid or the algorithm refuses it."""
        objective = self.objective
        stages, _ = split(program, self.scope.max_requests)
        solving = opt_work(alphabet.empty, planned_length(stages))
        if solving > max_work:
            raise TooMuchWork
        has_chase = any(isinstance(item, Chase) for item in stages)
        if not has_chase and not alphabet.empty.with_requests(expand(stages)):
            return None
        try:
            player = Player(objective, objective.factory, alphabet, max_work)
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
            alphabet,
            program,
            instance,
            player.cost,
            player.exact,
            best,
            score,
            promise,
            player.work + solving,
        )


def _classic(generator: Generator, target: int, *, chase: bool) -> Program:
    """A textbook lower bound on one request more than fits: a chase, or else a cycle."""
    alphabet = generator.alphabet
    pool = alphabet.requests[: min(alphabet.counts, default=1) + 1]
    if chase and generator.can_chase:
        return (Chase(pool, target),)
    return (Repeat(pool, math.ceil(target / len(pool))),)
