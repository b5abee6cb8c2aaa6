"""The search for a long input, on a setting of growing size, with a high score.

Programs are first tried at a modest length. The promising ones are then pumped: their repeat counts
are multiplied until an additive constant no longer hides their cost.
"""

import heapq
import math
from collections import deque
from collections.abc import Hashable
from dataclasses import dataclass, field

from adversaries.search.objective import Objective
from adversaries.search.programs.alphabet import (
    SCALES,
    Alphabet,
    draw_alphabet,
    with_numbers_changed,
)
from adversaries.search.programs.elite import Elite
from adversaries.search.programs.generation import (
    CLASSICS,
    Chase,
    Generator,
    deepened,
    fitted,
    planned_length,
    pumped,
    split,
)
from adversaries.search.programs.player import Player, TooMuchWork, limited_opt, opt_work
from adversaries.search.programs.state_space import WORK_OF_A_STEP, worst_cycle
from adversaries.search.scope import Scope
from arena.base.errors import Unsupported
from arena.base.intervals import Undefined
from arena.base.numbers import ONE, Number, approximate
from arena.model.instance import Instance
from arena.model.programs import Program, Repeat, expand
from arena.toolkit.generators import SearchRandom

# A new program has about this many requests, and at least this many for each distinct request.
_FIRST_LENGTH = 120
_LENGTH_PER_REQUEST = 8
_MAX_CLASSIC_POOL = 80
_PUMP_FACTOR = 4
# Against a bound, a randomized algorithm's program is pumped only with this much promise.
_PROMISING = 0.9
# The most requests in an input without loops, and the work of drawing each.
_MAX_GAME_LENGTH = 400
_WORK_OF_A_DRAW = 10
# The most work for a new program, and for a pumped one.
_MAX_FIRST_WORK = 30_000
_MAX_PUMPED_WORK = 150_000
# The settings that are kept for each scale. Reusing one reuses its known branches of the coin.
_SETTINGS = 8
# A scale is given up after this many inputs in a row that were too much work, or were refused.
_MAX_FAILURES = 4
_MAX_REFUSALS = 30
# The shares of all work that go to pumping promising programs, to lengthening others, and to
# looking for the worst cycle of a small game.
_PUMPING_SHARE = 0.25
_LENGTHENING_SHARE = 0.15
_SOLVING_SHARE = 0.2
# The steps of the algorithm that one such look may take.
_SOLVING_STEPS = 600
# No game is explored before this many programs have shown which settings do well.
_WARM_UP = 20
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
    randomized: bool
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
        self._solved: set[Hashable] = set()
        self._solving_work = 0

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
        can_solve = self._solving_work < _SOLVING_SHARE * self.work
        if can_solve and (alphabet := self._unsolved()):
            trial = self._solve(alphabet)
            self._solving_work += self.work - before
            return trial
        scale = self._next_scale()
        trial = self._explore(scale)
        scale.work += self.work - before
        # Sizes grow one scale at a time, so an exponential algorithm is noticed while it is quick.
        is_largest = scale is self._scales[-1]
        if is_largest and scale.tried >= CLASSICS and self._unopened:
            self._scales.append(_Scale(self._unopened.pop(0)))
        if scale.failures >= _MAX_FAILURES or scale.refusals >= _MAX_REFUSALS:
            if is_largest:
                self.stop_growing()
            self._scales.remove(scale)
        return trial

    def _next_scale(self) -> _Scale:
        """Most work goes to the usual sizes, to textbook programs, and to the leading scale."""
        leader = max(self._scales, key=lambda scale: scale.elite.best_value)

        def weighted_work(scale: _Scale) -> float:
            weight = _USUAL_WEIGHT if scale.scale == SCALES[0] or scale.tried < CLASSICS else 1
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
        self._offer(scale, trial)
        if trial.alphabet.can_repeat and (scale.tried <= CLASSICS or self.rng.random() < 0.02):
            self._to_lengthen.append(trial)
        return trial

    def _offer(self, scale: _Scale, trial: LongTrial) -> None:
        is_new = scale.elite.add(trial.alphabet.counts, trial.promise, trial)
        if is_new and trial.alphabet.can_repeat:
            self._queue(trial, trial.promise)

    def _unsolved(self) -> Alphabet | None:
        """A setting of the usual size that has done well, and whose game was not explored yet."""
        usual, search = self._scales[0], self.problem.search
        if not (search and search.work) or usual.scale != SCALES[0] or usual.tried < _WARM_UP:
            return None
        alphabet = usual.elite.pick(self.rng).alphabet
        if alphabet.kind in self._solved:
            return None
        self._solved.add(alphabet.kind)
        return alphabet

    def _solve(self, alphabet: Alphabet) -> LongTrial | None:
        """Try the worst cycle of a game. Random programs rarely hit a randomized algorithm's."""
        steps = self.objective.steps
        lasso = worst_cycle(self.objective, alphabet, _SOLVING_STEPS)
        self.work += (self.objective.steps - steps) * WORK_OF_A_STEP
        if lasso is None:
            return None
        rounds = math.ceil(self._first_length(alphabet) / len(lasso.loop))
        program = (*lasso.prefix, Repeat(lasso.loop, rounds))
        try:
            trial = self._measure(alphabet, program, _MAX_FIRST_WORK)
        except TooMuchWork:
            return None
        if trial:
            self._offer(self._scales[0], trial)
        return trial

    def _propose(self, scale: _Scale) -> tuple[Alphabet, Program] | None:
        rng = self.rng
        parent = scale.elite.pick(rng) if scale.tried > 8 and rng.random() < 0.4 else None
        if parent and parent.alphabet.can_repeat:
            alphabet, program = parent.alphabet, parent.program
            if rng.random() < 0.2:
                alphabet = with_numbers_changed(alphabet, self.scope, rng)
            if alphabet is parent.alphabet:
                program = Generator(alphabet, rng).mutated(program)
            return alphabet, fitted(program, len(parent.instance.requests))

        if len(scale.alphabets) < _SETTINGS or rng.random() < 0.25:
            drawn = draw_alphabet(self.problem, self.scope, rng, scale.scale)
            if drawn is None or not drawn.requests:
                return None
            self.work += len(drawn.requests)
            if rng.random() < 0.25:
                drawn = with_numbers_changed(drawn, self.scope, rng)
            scale.alphabets = [*scale.alphabets[1 - _SETTINGS :], drawn]
            alphabet = drawn
        else:
            alphabet = rng.choice(scale.alphabets)
        generator = Generator(alphabet, rng)
        target = self._first_length(alphabet)
        if not alphabet.can_repeat:
            return alphabet, self._whole_game(generator)
        if scale.tried < CLASSICS:
            return alphabet, generator.classic(scale.tried, target)
        if rng.random() < 0.15:
            pool = tuple(generator.pool()[:_MAX_CLASSIC_POOL])
            return alphabet, generator.classic(rng.integer(0, CLASSICS - 1), target, pool)
        return alphabet, generator.program(target * rng.choice((1, 1, 1, 3)))

    def _whole_game(self, generator: Generator) -> Program:
        """An input for a problem without loops: a chase, or the problem's own random requests."""
        most = min(self.scope.max_requests, _MAX_GAME_LENGTH)
        if generator.can_chase and self.rng.random() < 0.5:
            return (Chase((), most),)
        setting = generator.alphabet.setting
        requests = self.problem.draw_requests(self.rng, setting, most, **self.scope.kinds)
        self.work += _WORK_OF_A_DRAW * len(requests)
        return tuple(requests)

    def _first_length(self, alphabet: Alphabet) -> int:
        distinct = min(len(alphabet.requests), 2 * min(alphabet.counts, default=8))
        return min(self.scope.max_requests, max(_FIRST_LENGTH, _LENGTH_PER_REQUEST * distinct))

    def _queue(self, trial: LongTrial, priority: float) -> None:
        if trial.randomized and self.objective.limit and priority < _PROMISING:
            return  # Its exact probabilities grow with the input, so a long run is expensive.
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
        # The limit grows with the search, lest one long run use up a small budget.
        work = _MAX_FIRST_WORK
        if not short.randomized:
            work = min(_MAX_PUMPED_WORK, work + self.work)
        target = min(self.scope.max_requests, size * work // (2 * short.work))
        if target < 2 * size:
            return None
        try:
            return self._measure(short.alphabet, fitted(short.program, target + size), work)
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
        best = limited_opt(instance).upper if objective.needs_opt else ONE
        factor = Number(self.scope.max_requests, len(instance.requests))
        if not (alphabet.can_repeat and objective.needs_opt):
            factor = ONE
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
            player.randomized,
            best,
            score,
            promise,
            player.work + solving,
        )
