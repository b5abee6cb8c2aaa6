"""Polishing: move an instance's numbers to the worst point that keeps the run's decisions."""

from collections.abc import Iterator
from typing import cast

from adversaries.search.cell import Cell
from adversaries.search.linear import Overflow, Tape
from adversaries.search.objective import Trial
from adversaries.search.state import SearchState
from arena.base.errors import InputError
from arena.base.numbers import Number, lowest_terms
from arena.engine.worst_case import FaultFound
from arena.model.instance import Instance
from arena.model.referee import Foul
from arena.toolkit.mutations.parent import power_of_two

# The cost that the LP scales an instance to, with a margin of 1. It has many divisors, so that
# most vertices are whole numbers.
TOTAL = 720_720
MAX_VARIABLES = 150
# Polishing ends after this many neighbouring cells in a row that are no better.
MISSES = 4
# It starts only on an instance with this share of the score that the population asks for.
SHARE = 0.7
# What a traced run and its LP are charged, in evaluations.
_PRICE = 8


class Polisher:
    def __init__(self, search: SearchState) -> None:
        self.search = search
        self._whole = search.scope.setting is None
        self._done: set[Instance] = set()

    def polish(self, trial: Trial) -> Trial:
        """Walk from cell to cell while the score rises. Only exact reruns count."""
        search = self.search
        if not self._fits(trial) or trial.score < SHARE * search.population.threshold(trial.size):
            return trial
        start: Trial | None = None if trial.instance in self._done else trial
        self._done.add(trial.instance)
        misses = 0
        while misses < MISSES:
            start = start or self._next_door(trial)
            better = start and self._worst_in_cell(start, TOTAL, 1)
            misses = 0 if better and better.score > trial.score * 1.001 else misses + 1
            if better and better.score > trial.score:
                trial = better
            start = None
        return trial

    def sharpen(self, trial: Trial) -> None:
        """Try the cell's very corner, where a tie may fall the right way, and a point near it."""
        if self._fits(trial):
            for total, margin in ((TOTAL, 0), (TOTAL * 100, 1)):
                self._worst_in_cell(trial, total, margin)

    def readable(self, trial: Trial) -> Iterator[Instance]:
        """The corner in small integers, times 10, 100 and so on, and a step into the cell."""
        cell = self._fits(trial) and self._trace(trial)
        if not (cell and cell.scale_free):
            return
        once, twice = cell.worst(TOTAL, 1), cell.worst(2 * TOTAL, 1)
        if once and twice:
            corner = [b - a for a, b in zip(once, twice, strict=True)]
            # A step along the corner itself only rescales. Take away as much as makes one 0.
            steps = (
                lowest_terms([a - c * pivot / along for a, c in zip(once, corner, strict=True)])
                for pivot, along in zip(once, corner, strict=True)
                if along
            )
            inwards = min(steps, key=lambda step: max(map(abs, step)), default=corner)
            for power in range(8):
                pairs = zip(lowest_terms(corner), inwards, strict=True)
                values = [10**power * c + step for c, step in pairs]
                yield from filter(None, [trial.instance.with_numbers(values, setting=self._whole)])

    def _fits(self, trial: Trial) -> bool:
        return bool(trial.cost) and 0 < len(self._numbers(trial.instance)) <= MAX_VARIABLES

    def _numbers(self, instance: Instance) -> list[Number]:
        return instance.numbers(setting=self._whole)

    def _next_door(self, trial: Trial) -> Trial | None:
        """A polished instance lies in a corner, so a small jolt lands in a neighbouring cell."""
        values, rng = self._numbers(trial.instance), self.search.rng
        step = power_of_two(trial.cost / trial.size) / 2**16
        for _ in range(4):
            jolted = [value + step * rng.integer(-64, 64) for value in values]
            near = self.search.attempt(
                trial.instance.with_numbers(jolted, setting=self._whole), trial.score * 0.9
            )
            if near:
                return near
        return None

    def _worst_in_cell(self, trial: Trial, total: int, margin: int) -> Trial | None:
        for _ in range(_PRICE):
            self.search.charge()
        self.search.objective.steps += _PRICE * trial.size
        cell = self._trace(trial)
        values = cell and cell.worst(total, margin)
        if not (cell and values):
            return None
        if cell.scale_free:
            shrink = power_of_two(trial.cost / total)
            values = [value * shrink for value in values]
        return self.search.attempt(trial.instance.with_numbers(values, setting=self._whole))

    def _trace(self, trial: Trial) -> Cell | None:
        """None if the algorithm does not take traced numbers for plain ones."""
        objective, tape = self.search.objective, Tape(self._numbers(trial.instance))
        variables = iter(cast(list[Number], tape.variables))
        try:
            traced = trial.instance.map_numbers(lambda _: next(variables), setting=self._whole)
            # A length of 0, or a tight triangle, is as valid as any.
            tape.at_least_zero += map(tape.form, traced.setting.conditions() if self._whole else ())
            cost = objective.cost(traced, objective.factory, remember=False)[0]
            if objective.rival:
                base = objective.cost(traced, objective.rival, remember=False)[0]
            else:
                base = traced.replay().finish(trial.offline) if objective.needs_opt else Number(1)
            return Cell(tape, tape.form(cost), tape.form(base))
        except (FaultFound, Foul, InputError, Overflow, OverflowError):
            return None
        finally:
            self.search.comparisons += len(tape.positive) + len(tape.at_least_zero)
