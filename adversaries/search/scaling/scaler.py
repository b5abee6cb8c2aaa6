"""Chooses which instances to scale up, and how.

The best small instance often does not lead to the best large one. So the work has two parts.
*Scouting* gives each good instance a quick chance to grow. *Improving* spends more effort on
the best instances of any size. Both yield True after a little work, and False while they have none.
"""

import math
from collections.abc import Iterator
from statistics import fmean

from adversaries.search.compacting import compacted
from adversaries.search.cutting import polish_deeply
from adversaries.search.objective import Trial
from adversaries.search.polish import Polisher
from adversaries.search.scaling.archive import Archive, Entry
from adversaries.search.scaling.steps import Step, Stepper
from adversaries.search.state import SearchState
from arena.toolkit.mutations.parent import Mutation

# A step multiplies the number of requests by one of these. Fewer requests than `_FIRST_PATTERN`
# do not show a pattern yet, so they first grow by as little as possible.
_GROWTH = (1.25, 2)
_FIRST_PATTERN = 6
_MAX_SCOUTED = 8  # The most requests of an instance that scouting starts from.
_COMPACTING_TRIES = 16
# A series of steps ends when its ratio falls below this share of the record for its size, or when
# a step gains less than this share of the ratio for each request, since large steps are slow.
_MIN_STANDING, _MIN_GAIN = 0.9, 0.001
# Work of a lower priority is not done.
_MIN_PRIORITY = 0.02
# The logarithm of the best ratio over that of small instances counts as at least this.
_MIN_SPREAD = 0.25
# The best instances are polished again after every so many attempts to enlarge them.
_STEPS_PER_POLISH = 3


class Scaler:
    """Grows the good instances of a search, up to its hard limit on requests."""

    def __init__(self, search: SearchState) -> None:
        self.search = search
        self._archive = Archive()
        self._stepper = Stepper(search)
        self._polisher = Polisher(search)
        self._enlargements = search.problem.search.enlargements if search.problem.search else ()
        # Each enlargement starts as if one of two tries had paid off.
        self._wins = dict.fromkeys(self._enlargements, 1.0)
        self._tries = dict.fromkeys(self._enlargements, 2)
        # For each enlargement and growth, the gain of every step so far, after a hopeful first one.
        self._gains = {(each, growth): [0.2] for each in self._enlargements for growth in _GROWTH}

    def scout(self) -> Iterator[bool]:
        """Try each enlargement on each small instance, the most promising pair first."""
        while True:
            self._take_in_local_optima()
            spread, promises = self._spread(), self._promises()
            chosen, highest = None, _MIN_PRIORITY
            for entry, standing in self._archive.standings():
                if entry.trial.size > _MAX_SCOUTED or not self._stepper.has_room(entry.trial):
                    continue
                for enlargement, promise in promises.items():
                    priority = promise * _worth_a_try(entry, enlargement, standing, spread)
                    if priority > highest:
                        chosen, highest = (entry, enlargement), priority
            if chosen:
                yield from (True for _ in self._scout_with(*chosen))
            yield chosen is not None

    def improve(self) -> Iterator[bool]:
        """Polish and double the best instance of up to 8 requests, of up to 16, and so on."""
        while True:
            self._take_in_local_optima()
            chosen, highest = None, _MIN_PRIORITY
            for entry in self._archive.leaders(_MAX_SCOUTED):
                attempts = 1 + entry.improved.total() + entry.polished
                priority = 1 / attempts / max(1, entry.trial.size / _MAX_SCOUTED)
                if priority > highest and self._can_work_on(entry.trial):
                    chosen, highest = entry, priority
            if chosen:
                yield from (True for _ in self._work_on(chosen))
            yield chosen is not None

    def _spread(self) -> float:
        """How much the ratio grows with the size. The more it does, the less a lead means."""
        growth = self._archive.record() / self._archive.record(_FIRST_PATTERN)
        return max(_MIN_SPREAD, math.log(growth))

    def _take_in_local_optima(self) -> None:
        while self.search.local_optima:
            self._archive.add(self.search.local_optima.popleft())

    def _keep(self, trial: Trial, step: Step | None) -> Entry | None:
        """Add a trial to the archive, and to the population if local search can work on it."""
        if trial.size <= self.search.current_limits.requests:
            self.search.population.add(trial)
        return self._archive.add(trial, step)

    def _promises(self) -> dict[Mutation, float]:
        """How well each enlargement has paid off, where the best one has 1."""
        rates = {each: self._wins[each] / self._tries[each] for each in self._enlargements}
        best = max(rates.values())
        return {each: (rate / best) ** 2 for each, rate in rates.items()}

    def _can_work_on(self, trial: Trial) -> bool:
        return self._stepper.has_room(trial) or self._stepper.can_polish_deeply(trial)

    def _scout_with(self, entry: Entry, enlargement: Mutation) -> Iterator[None]:
        tries = entry.tried[enlargement]
        if entry.trial.size <= _FIRST_PATTERN and tries % 4 < 3:
            step = Step(enlargement, min(_GROWTH))
        else:
            step = self._fresh_step(enlargement)
        return self._grow(entry, step, thorough=tries >= 2)

    def _work_on(self, entry: Entry) -> Iterator[None]:
        is_due = entry.improved.total() >= _STEPS_PER_POLISH * entry.polished
        if (is_due and self._stepper.can_polish_deeply(entry.trial)) or not self._stepper.has_room(
            entry.trial
        ):
            return self._polish_again(entry)
        weights = [
            promise / (1 + entry.improved[each]) for each, promise in self._promises().items()
        ]
        enlargement = self.search.rng.choices(self._enlargements, weights)[0]
        doubles = entry.improved[enlargement] % 2 == 0
        step = Step(enlargement, max(_GROWTH) if doubles else min(_GROWTH))
        if entry.step and not entry.improved:
            step = entry.step
        entry.improved[step.enlargement] += 1
        return self._grow(entry, step, thorough=True)

    def _grow(self, entry: Entry, step: Step, *, thorough: bool) -> Iterator[None]:
        """Apply a step to an instance, and then to each result while that pays off."""
        if not entry.tried and not self._compact(entry):
            return
        enlargement = step.enlargement
        payoff = 0.0
        while self._stepper.has_room(entry.trial):
            entry.tried[enlargement] += 1
            taken = yield from self._stepper.take(entry.trial, step, thorough=thorough)
            gain = taken[0].ratio / entry.trial.ratio - 1 if taken else 0
            self._gains[enlargement, step.growth].append(gain)
            if taken is None and step.draws:
                # The draws that worked before have failed, so start afresh, once.
                step = self._fresh_step(enlargement)
                continue
            if taken is None:
                break
            child, step = taken
            standing = child.ratio / self._archive.record(child.size)
            if child.size > _FIRST_PATTERN:
                payoff += min(1, standing) ** (8 / self._spread()) / 2
            kept = self._keep(child, step)
            if kept is None or standing < _MIN_STANDING:
                break
            entry = kept
            if gain < _MIN_GAIN * child.size or (
                thorough and child.size > _MAX_SCOUTED and step.growth == 2
            ):
                break
        self._tries[enlargement] += 1
        self._wins[enlargement] += min(1, payoff)

    def _fresh_step(self, enlargement: Mutation) -> Step:
        """Choose a growth, with a bias towards the one whose steps have gained more."""
        weights = [fmean(self._gains[enlargement, growth]) for growth in _GROWTH]
        return Step(enlargement, self.search.rng.choices(_GROWTH, weights)[0])

    def _compact(self, entry: Entry) -> bool:
        """Simplify the instance. Return False if one with fewer requests has replaced it."""
        compact = compacted(self.search, entry.trial, _COMPACTING_TRIES)
        if compact.size < entry.trial.size:
            self._archive.remove(entry)
            self._keep(compact, entry.step)
            return False
        entry.trial = compact
        return True

    def _polish_again(self, entry: Entry) -> Iterator[None]:
        """Polish deeply the first time, and later from a neighbouring region."""
        entry.polished += 1
        trial = entry.trial
        if entry.polished == 1:
            trial = yield from polish_deeply(self.search, trial, trial.ratio)
        elif start := self._polisher.neighbour(trial):
            trial = self._polisher.polish_once(start)
        if trial.ratio <= entry.trial.ratio:
            return
        if kept := self._keep(trial, entry.step):
            # After a move to another region, deep polishing may gain again.
            kept.polished = 1 if entry.polished == 1 else 0
            self._archive.remove(entry)
        else:
            entry.trial = trial


def _worth_a_try(entry: Entry, enlargement: Mutation, standing: float, spread: float) -> float:
    """Rate one more try of an enlargement on an instance, from 0 to 1."""
    tries = entry.tried[enlargement]
    # A step seldom finds its best child. On the smallest instances, many tries are affordable.
    wear = 1 + tries / 4 if entry.trial.size <= _FIRST_PATTERN else (1 + tries) ** 2
    return float(standing ** (8 + 8 * tries / spread) / wear)
