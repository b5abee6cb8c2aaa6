"""Chooses which instances to scale up, and how.

The best small instance often does not lead to the best large one. So the work has two parts.
*Scouting* gives each good instance a quick chance to grow. *Improving* spends more effort on the
*leaders*: the best instance of up to 8 requests, of up to 16, and so on. Both yield True after a
little work, and False while they have none.
"""

import math
from collections.abc import Iterator

from adversaries.search.compacting import compacted
from adversaries.search.cutting import polish_deeply
from adversaries.search.objective import Trial
from adversaries.search.polish import Polisher
from adversaries.search.scaling.archive import Archive, Entry
from adversaries.search.scaling.steps import Step, Stepper
from adversaries.search.state import SearchState

# A step multiplies the number of requests by one of these.
_GENTLE, _DOUBLE = 1.25, 2
# Up to this many requests do not show a pattern yet, so they are best grown gently.
_FIRST_PATTERN = 6
# Up to this many requests, scouting tries every instance in the archive, and not only the leader.
_SMALL = 8
_COMPACTING_TRIES = 16
# A series of steps ends when its ratio falls below this share of the record for its size, or when
# a step gains less than this share of the ratio for each request, since large steps are slow.
_MIN_STANDING, _MIN_GAIN = 0.9, 0.001
# Work of a lower priority is not done.
_MIN_PRIORITY = 0.015
# The logarithm of the best ratio over that of small instances counts as at least this.
_MIN_SPREAD = 0.25
# A leader is polished again after every so many attempts to enlarge it.
_STEPS_PER_POLISH = 3


class Scaler:
    """Grows the good instances of a search, up to its hard limit on requests."""

    def __init__(self, search: SearchState) -> None:
        self.search = search
        self._archive = Archive()
        self._stepper = Stepper(search)
        self._polisher = Polisher(search)
        enlargements = search.problem.search.enlargements if search.problem.search else ()
        self._steps = [Step(each, growth) for growth in (_DOUBLE, _GENTLE) for each in enlargements]
        # Each enlargement starts as if one of two tries had paid off.
        self._wins = dict.fromkeys(enlargements, 1.0)
        self._tries = dict.fromkeys(enlargements, 2)

    def scout(self) -> Iterator[bool]:
        """Try each step on each small instance and each leader, the most promising pair first."""
        while True:
            self._take_in_local_optima()
            spread, promises = self._spread(), self._promises()
            leaders = self._archive.leaders(_SMALL)
            chosen, highest = None, _MIN_PRIORITY
            for entry, standing in self._archive.standings():
                is_scouted = entry.trial.size <= _SMALL or entry in leaders
                if not is_scouted or not self._stepper.has_room(entry.trial):
                    continue
                for step, promise in promises.items():
                    priority = promise * _worth_a_try(entry, step, standing, spread)
                    if priority > highest:
                        chosen, highest = (entry, step), priority
            if chosen:
                entry, step = chosen
                thorough = entry.tried[step] > 1 and entry.trial.size <= _SMALL
                yield from (True for _ in self._grow(entry, step, thorough=thorough))
            yield chosen is not None

    def improve(self) -> Iterator[bool]:
        """Polish and enlarge the leaders, in turns."""
        while True:
            self._take_in_local_optima()
            chosen, highest = None, _MIN_PRIORITY
            for entry in self._archive.leaders(_SMALL):
                priority = 1 / (1 + entry.enlarged + entry.polished) / _slowness(entry.trial)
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

    def _promises(self) -> dict[Step, float]:
        """How well the enlargement of each step has paid off, where the best one has 1."""
        rates = {each: wins / self._tries[each] for each, wins in self._wins.items()}
        best = max(rates.values())
        return {step: (rates[step.enlargement] / best) ** 2 for step in self._steps}

    def _can_work_on(self, trial: Trial) -> bool:
        return self._stepper.has_room(trial) or self._stepper.can_polish_deeply(trial)

    def _work_on(self, entry: Entry) -> Iterator[None]:
        is_due = entry.enlarged >= _STEPS_PER_POLISH * entry.polished
        if not self._stepper.has_room(entry.trial):
            return self._polish_again(entry)
        if is_due and self._stepper.can_polish_deeply(entry.trial):
            return self._polish_again(entry)
        if entry.step and not entry.enlarged:
            step = entry.step
        else:
            promises = self._promises()
            step = max(promises, key=lambda step: promises[step] / (1 + entry.tried[step]))
        entry.enlarged += 1
        return self._grow(entry, step, thorough=True)

    def _grow(self, entry: Entry, step: Step, *, thorough: bool) -> Iterator[None]:
        """Apply a step to an instance, and then to each result while that pays off."""
        if not entry.tried and not self._compact(entry):
            return
        payoff = 0.0
        while self._stepper.has_room(entry.trial):
            entry.tried[step] += 1
            taken = yield from self._stepper.take(entry.trial, step, thorough=thorough)
            if taken is None and step.draws:
                # The draws that worked before have failed, so start afresh, once.
                step = Step(step.enlargement, step.growth)
                continue
            if taken is None:
                break
            child, step = taken
            gain = child.ratio / entry.trial.ratio - 1
            standing = child.ratio / self._archive.record(child.size)
            if child.size > _FIRST_PATTERN:
                # One good step may be luck. Two in a row show a pattern.
                payoff += min(1, standing) ** (8 / self._spread()) / 2
            kept = self._keep(child, step)
            if kept is None or standing < _MIN_STANDING or gain < _MIN_GAIN * child.size:
                break
            entry = kept
        self._tries[step.enlargement] += 1
        self._wins[step.enlargement] += min(1, payoff)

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


def _worth_a_try(entry: Entry, step: Step, standing: float, spread: float) -> float:
    """Rate one more try of a step on an instance, from 0 to 1."""
    tries = entry.tried[step]
    quality = math.pow(standing, 5 + 10 * tries / spread)
    if entry.trial.size > _FIRST_PATTERN:
        return quality / (1 + tries) ** 2 / _slowness(entry.trial) / 2
    if step.growth == _GENTLE:
        # A step seldom finds its best child. On the smallest instances, many tries are affordable.
        return quality / (2 + tries / 4) if tries else quality
    return quality / (2 + tries) ** 2


def _slowness(trial: Trial) -> float:
    return max(1, trial.size / _SMALL)
