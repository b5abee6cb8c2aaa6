"""Running an algorithm through a program, and solving the result, within a limit on work.

Work is counted in steps of a simple algorithm, so that a search needs no clock to repeat exactly.
"""

import time
from collections.abc import Hashable, Sequence
from typing import Any

from adversaries.search.objective import Objective
from adversaries.search.programs.alphabet import Alphabet
from adversaries.search.programs.generation import Chase
from arena.base.errors import pass_on_if_foreign
from arena.base.numbers import Number
from arena.base.options import defaults
from arena.base.watchdog import Hang, guarded
from arena.engine.branches import Branches
from arena.engine.distributions import Samples
from arena.engine.evaluation import opt
from arena.engine.expectation import Expectation
from arena.engine.factory import AlgorithmFactory
from arena.engine.game import Game
from arena.engine.worst_case import FaultFound
from arena.model.events import Signal
from arena.model.instance import Instance
from arena.model.programs import Program, expand
from arena.model.solutions import Optimum

# A safety net for algorithms and solvers that are far slower than their work suggests.
MAX_SECONDS = 1.5
# The runs that stand in for a distribution that is too large to follow.
SAMPLES = 8
# A deterministic run is checked against the limits once in this many requests.
_CHUNK = 64
# Copying and comparing a state, to find a new branch, is as much work as this many steps.
_WORK_OF_A_BRANCH = 12
# Exact arithmetic doubles the work of a step at about this many bits.
_BITS_PER_STEP = 600


class TooMuchWork(Exception):
    """An input is too long, or its setting too large, for this algorithm or for the optimum."""


class Player:
    """One algorithm on one setting, fed a part of an input at a time.

    Feeding it raises FaultFound at a fault, and TooMuchWork beyond `max_work`.

    Attributes:
        requests: The requests so far.
        work: The work so far.
    """

    def __init__(
        self,
        objective: Objective,
        factory: AlgorithmFactory,
        alphabet: Alphabet,
        max_work: int,
        *,
        seed: int | None = None,
        samples: int = SAMPLES,
    ) -> None:
        self.requests: list[Any] = []
        self.work = 0
        self._objective = objective
        self._alphabet = alphabet
        self._max_work = max_work
        self._deadline = time.thread_time() + MAX_SECONDS
        # Most algorithms look through their whole state at a step.
        self._step_work = 1 + min(alphabet.counts, default=0) // 12
        self._new_branches = 0
        self._runs = Expectation(
            factory,
            alphabet.setting,
            seed=objective.seed if seed is None else seed,
            samples=samples,
            explorer=objective.explorer(factory, alphabet.setting),
        )
        self._runs.step(Signal.START)
        self._account(1)

    @property
    def cost(self) -> Number:
        """The expected cost so far."""
        return self._runs.cost

    @property
    def exact(self) -> bool:
        return self._runs.exact

    @property
    def randomized(self) -> bool:
        return not isinstance(self._runs.runs, Game)

    def sampled_costs(self) -> list[Number]:
        """The cost of each sampled run, or an empty list if the cost is exact."""
        runs = self._runs.runs
        return [game.cost for game in runs.games] if isinstance(runs, Samples) else []

    def key(self) -> Hashable | None:
        """Equal keys mean equal futures. None if the algorithm's state cannot be compared."""
        try:
            key = self._runs.key()
            hash(key)
        except Exception as error:
            pass_on_if_foreign(error)
            return None
        return key

    def confirm(self) -> None:
        """Raise Unrepeatable if the copies behind an exact expected cost act unlike real runs."""
        was_exact = self.exact
        self._runs.confirm()
        if was_exact and not self.exact:
            raise self._runs.factory.unrepeatable()

    def play(self, program: Program) -> None:
        for item in program:
            if isinstance(item, Chase) and item.pool:
                self._chase(item)
            elif isinstance(item, Chase):
                self._chase_by_moves(item.times)
            else:
                self.feed(expand((item,)))

    def feed(self, requests: Sequence[Any]) -> None:
        done = 0
        while done < len(requests):
            before = len(self._runs.events)
            self._runs.play(requests[done : done + _CHUNK])
            played = len(self._runs.events) - before
            self.requests += requests[done : done + played]
            done += played
            self._account(played)

    def _chase(self, chase: Chase) -> None:
        choices: dict[Hashable, Any] = {}
        for _ in range(chase.times):
            situation = tuple(self._runs.distribution().items())
            if situation not in choices:
                choices[situation] = self._least_served(chase.pool)
            self.work += 2 * self._step_work
            self.feed([choices[situation]])

    def _chase_by_moves(self, times: int) -> None:
        """Chase in a game where the legal requests depend on the earlier ones."""
        moves = self._alphabet.empty.problem.moves(self._alphabet.setting)
        for request in self.requests:
            moves.record(request)
        for _ in range(moves.horizon(len(self.requests) + times) - len(self.requests)):
            legal = [moves.clone().choose(int(action)) for action in moves.mask().nonzero()[0]]
            self.work += len(legal)
            request = self._least_served(legal)
            moves.record(request)
            self.feed([request])

    def _least_served(self, pool: Sequence[Any]) -> Any:
        search = self._alphabet.empty.problem.search
        assert search
        assert search.is_served
        is_served, distribution = search.is_served, self._runs.distribution()
        self.work += len(pool) * len(distribution) // 8

        def chance(request: Any) -> Any:
            return sum(p for position, p in distribution.items() if is_served(position, request))

        return min(pool, key=chance)

    def _account(self, steps: int) -> None:
        runs = self._runs.runs
        if self._runs.fault:
            empty = self._alphabet.empty
            instance = Instance(empty.problem, empty.setting, tuple(self.requests))
            raise FaultFound(instance, self._runs.factory)
        if isinstance(runs, Game):
            self.work += steps * self._step_work
        elif isinstance(runs, Samples):
            self.work += steps * self._step_work * len(runs.games)
        else:
            width = len(runs.mass) if isinstance(runs, Branches) else 4 * len(runs.distribution())
            bits = runs.cost.denominator.bit_length()
            self.work += steps * (2 + width) * (_BITS_PER_STEP + bits) // _BITS_PER_STEP
        if isinstance(runs, Branches):
            self.work += (runs.played - self._new_branches) * _WORK_OF_A_BRANCH
            self._new_branches = runs.played
        if self.work > self._max_work or time.thread_time() > self._deadline:
            raise TooMuchWork


def opt_work(empty: Instance, requests: int) -> int:
    """The work of the optimum for this many requests on an instance's setting."""
    search = empty.problem.search
    return search.opt_work(empty.setting, requests) if search and search.opt_work else 2 * requests


def limited_opt(instance: Instance) -> Optimum:
    """The optimum, or bounds on it. Raises TooMuchWork if a solver that cannot stop is too slow."""
    assert instance.problem.solve
    if "seconds" in defaults(instance.problem.solve):
        return opt(instance, seconds=MAX_SECONDS)
    try:
        return guarded(MAX_SECONDS, opt, instance)
    except Hang:
        raise TooMuchWork from None
