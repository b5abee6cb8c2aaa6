"""One step of scaling up: enlarge an instance, tune the enlargement, and polish the result."""

import math
from collections.abc import Generator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from adversaries.search.cutting import polish_deeply
from adversaries.search.objective import Trial
from adversaries.search.polish import Polisher
from adversaries.search.scaling.recipe import Recipe
from adversaries.search.state import SearchState
from arena.model.instance import Instance
from arena.toolkit.mutations.parent import Mutation, Parent

# A ratio counts as higher if it exceeds this multiple of the old one.
CLEARLY = 1.002
# A step first tries this many random draws. Tuning ends after as many tries without improvement.
_TRIES = 14
# While tuning, a child's ratio counts this much more if the algorithm treats it like its parent.
_BONUS_FOR_LIKENESS = 1.1
# The share of its parent's ratio that a child needs to be polished, and then, in a thorough step,
# to be polished deeply.
_WORTH_POLISHING, _WORTH_DEEP_POLISHING = 0.6, 0.95
# Every gain is polished deeply up to the first size. At the second, that takes about a second.
_MAX_POLISHED_DEEPLY, _POLISHED_IN_A_SECOND = 6, 11
# No more requests are tried once an evaluation takes this much work, as in `SearchState.work`.
_SLOW_EVALUATION = 0.5


@dataclass(frozen=True)
class Step:
    """A way to enlarge an instance.

    Attributes:
        enlargement: One of the problem's enlargements.
        growth: The factor by which the number of requests may rise.
        draws: The random draws to start from. They are known once the step has been taken, and
            steps that differ only in their draws are equal.
    """

    enlargement: Mutation
    growth: float
    draws: tuple[float, ...] = field(default=(), compare=False)


class Stepper:
    """Takes steps for one search. Its generators yield after each evaluation."""

    def __init__(self, search: SearchState) -> None:
        self.search = search
        self._polisher = Polisher(search)
        self._most = search.scope.max_requests

    def has_room(self, trial: Trial) -> bool:
        """Whether more requests are allowed, and quick enough to evaluate."""
        return trial.size < self._most

    def can_polish_deeply(self, trial: Trial) -> bool:
        """Whether deep polishing would take no longer than about the whole search so far."""
        return (trial.size / _POLISHED_IN_A_SECOND) ** 3 <= max(1, self.search.work)

    def take(
        self, parent: Trial, step: Step, *, thorough: bool
    ) -> Generator[None, None, tuple[Trial, Step] | None]:
        """Return a child with a clearly higher ratio and the step that repeats it, or None."""
        # Deep polishing takes far longer than tuning does, and more so at larger sizes.
        patience = _TRIES + 3 * parent.size if thorough else _TRIES
        tuned = yield from self._tuned(parent, step, patience)
        if tuned is None or tuned[0].ratio < _WORTH_POLISHING * parent.ratio:
            return None
        raw, step = tuned
        child = self._polisher.polish_once(raw)
        has_gained = child.ratio > parent.ratio * CLEARLY
        if thorough and not has_gained:
            is_close = child.ratio > parent.ratio * _WORTH_DEEP_POLISHING
            goes_on = is_close and _is_alike(raw, parent) and self.can_polish_deeply(raw)
        else:
            goes_on = has_gained and raw.size <= _MAX_POLISHED_DEEPLY
        if goes_on:
            # The raw child lies inside its region, which is a better start than a vertex.
            deep = yield from polish_deeply(self.search, raw, child.ratio)
            child = max(child, deep, key=lambda trial: trial.ratio)
        return (child, step) if child.ratio > parent.ratio * CLEARLY else None

    def _tuned(
        self, parent: Trial, step: Step, patience: int
    ) -> Generator[None, None, tuple[Trial, Step] | None]:
        """Hill-climb on the step's draws. Return the best child, and the step with its draws."""
        rng = self.search.rng
        best, best_merit, best_recipe = None, 0.0, Recipe(rng, step.draws)
        random_tries = 0 if step.draws else patience
        tries, last_gain = 0, random_tries
        while tries < last_gain + patience and self.has_room(parent):
            if tries == 0:
                recipe = best_recipe
            elif tries < random_tries:
                recipe = Recipe(rng)
            else:
                recipe = best_recipe.varied()
            tries += 1
            child = self._attempt(self._enlarged(parent, step, recipe), best)
            merit = _merit(child, parent) if child else 0
            if merit > best_merit * CLEARLY:
                last_gain = max(last_gain, tries)
            if merit > best_merit:
                best, best_merit, best_recipe = child, merit, recipe
            yield
        return (best, replace(step, draws=tuple(best_recipe.draws))) if best else None

    def _enlarged(self, trial: Trial, step: Step, recipe: Recipe) -> Instance | None:
        scope, instance = self.search.scope, trial.instance
        added = math.ceil(trial.size * (step.growth - 1))
        if trial.size % 2 == 0:
            added += added % 2  # Some problems take their requests in pairs.
        most = min(self._most, trial.size + added)
        sizes = scope.sizes if scope.setting is None else None
        parent = Parent(
            instance, trial.acts, trial.offline, instance, recipe, most, sizes, scope.kinds
        )
        child = step.enlargement(parent)
        return child if child and len(child.requests) > trial.size else None

    def _attempt(self, instance: Instance | None, best: Trial | None) -> Trial | None:
        """Evaluate an instance, unless it cannot beat `best`. Lower the limit if that is slow."""
        if instance is None:
            self.search.charge()
            return None
        before = self.search.work
        trial = self.search.attempt(instance, best.score / _BONUS_FOR_LIKENESS if best else 0)
        if self.search.work - before > _SLOW_EVALUATION:
            self._most = len(instance.requests) - 1
        return trial


def _merit(child: Trial, parent: Trial) -> float:
    """Rate a child that has not been polished yet."""
    if math.isclose(child.ratio, parent.ratio, rel_tol=1e-4):
        return 0  # A copy that does not interact with the original.
    if _is_alike(child, parent):
        return child.ratio * _BONUS_FOR_LIKENESS
    return child.ratio


def _is_alike(child: Trial, parent: Trial) -> bool:
    """Whether the algorithm does nothing on the child that it does not do on the parent."""
    return _habits(child) <= _habits(parent)


def _habits(trial: Trial) -> set[tuple[str, str, bool]]:
    """Which kinds of action the algorithm takes in a row, and whether in the same call."""
    return {
        (first.action[0], second.action[0], (first.t, first.after) == (second.t, second.after))
        for first, second in pairwise(trial.acts)
    }
