"""LP polishing: optimizing an instance's times and distances by linear programming.

Random mutation finds the structure of a bad instance, but rarely the exact numbers. Polishing
traces one run to find its linear region, in which the algorithm makes the same decisions, and
solves an LP for the point of that region with the highest ratio. It then perturbs the solution to
reach a neighbouring region, where the algorithm decides differently, and repeats.

The LP works in floats, so its solution is only a candidate. Its score comes from an exact run.
"""

from collections.abc import Iterator

from adversaries.search.objective import Trial
from adversaries.search.state import SearchState
from adversaries.search.tracing import Tracer
from arena.base.numbers import Number, lowest_terms
from arena.model.instance import Instance
from arena.toolkit.mutations.parent import power_of_two

# The LP scales the algorithm's cost to this, and keeps strict inequalities by a margin of 1. The
# number has many divisors, so that most vertices have integer coordinates.
SCALED_COST = 720_720
# With more requests than this, a vertex has long denominators, which slow down every run and keep
# the solvers from proving OPT. The cost is then scaled to the second number, and the rest rounded.
_MAX_UNROUNDED, _ROUNDED_COST = 12, 2**25
# Polishing ends after this many regions in a row without a clear improvement.
MAX_FAILURES = 4
# Neighbouring regions are tried only for an instance with this share of the best score of its size.
_NEAR_THE_RECORD = 0.98


class Polisher:
    """Polishes the instances of one search. The numbers of a fixed setting are left unchanged."""

    def __init__(self, search: SearchState) -> None:
        self.search = search
        self._tracer = Tracer(search)
        self._polished: set[Instance] = set()

    def polish(self, trial: Trial, record: float = 0) -> Trial:
        """Optimize the trial's region and then neighbouring ones, and return the best trial.

        `record` is the best score so far with as many requests.
        """
        if not self._tracer.can_trace(trial):
            return trial
        # If its own region was optimized earlier, begin with a neighbour.
        start: Trial | None = None if trial.instance in self._polished else trial
        self._polished.add(trial.instance)
        failures = 0
        while failures < MAX_FAILURES:
            if start is None:
                start = self.neighbour(trial)
            candidate = self._optimize_region(start, SCALED_COST, 1) if start else None
            if candidate and candidate.score > trial.score * 1.001:
                failures = 0
            else:
                failures += 1
            if candidate and candidate.score > trial.score:
                trial = candidate
            start = None
            if trial.score < _NEAR_THE_RECORD * record:
                break
        return trial

    def polish_once(self, trial: Trial) -> Trial:
        """Optimize only the trial's own region, and return the better trial."""
        if not self._tracer.can_trace(trial):
            return trial
        found = self._optimize_region(trial, SCALED_COST, 1)
        return found if found and found.score > trial.score else trial

    def try_vertex(self, trial: Trial) -> None:
        """Evaluate the optimal vertex of the trial's region, and a point very close to it.

        Strict inequalities become ties at the vertex, so it attains the region's supremum only if
        the algorithm breaks them the right way. The search state keeps any improvement.
        """
        if self._tracer.can_trace(trial) and trial.size <= _MAX_UNROUNDED:
            for total, margin in ((SCALED_COST, 0), (SCALED_COST * 100, 1)):
                self._optimize_region(trial, total, margin)

    def readable(self, trial: Trial) -> Iterator[Instance]:
        """Yield instances with short integers that approach the optimal vertex of the region.

        Each is the vertex in lowest terms, times 1, 10, 100 and so on, plus a small integer step
        into the interior of the region. Only a scale-free region has such instances.
        """
        if not self._tracer.can_trace(trial):
            return
        region = self._tracer.region(trial.instance, trial.offline)
        if region is None or not region.scale_free:
            return
        once = region.maximize_ratio(SCALED_COST, 1)
        twice = region.maximize_ratio(2 * SCALED_COST, 1)
        if not once or not twice:
            return
        # Each solution is a multiple of the vertex plus the same offset, which the margin causes.
        vertex = [b - a for a, b in zip(once, twice, strict=True)]
        # Adding a multiple of the vertex only rescales, so subtract one that makes a coordinate 0.
        steps = (
            lowest_terms([a - c * pivot / along for a, c in zip(once, vertex, strict=True)])
            for pivot, along in zip(once, vertex, strict=True)
            if along
        )
        inwards = min(steps, key=lambda step: max(map(abs, step)), default=vertex)
        for power in range(8):
            pairs = zip(lowest_terms(vertex), inwards, strict=True)
            values = [10**power * c + step for c, step in pairs]
            if instance := self._tracer.with_numbers(trial.instance, values):
                yield instance

    def neighbour(self, trial: Trial) -> Trial | None:
        """Perturb the numbers slightly, and return a trial that keeps most of the score, if any.

        A polished instance lies near a vertex, so this is likely to land in a neighbouring region.
        """
        if not self._tracer.can_trace(trial):
            return None
        values, rng = self._tracer.numbers(trial.instance), self.search.rng
        step = power_of_two(trial.cost / trial.size) / 2**16
        for _ in range(4):
            perturbed = [value + step * rng.integer(-64, 64) for value in values]
            near = self.search.attempt(
                self._tracer.with_numbers(trial.instance, perturbed),
                trial.score * 0.9,
            )
            if near:
                return near
        return None

    def _optimize_region(self, trial: Trial, total: int, margin: int) -> Trial | None:
        """Solve the LP of the trial's region, and evaluate its solution by an exact run."""
        self._tracer.charge(trial)
        region = self._tracer.region(trial.instance, trial.offline)
        if region is None:
            return None
        rounds = region.scale_free and trial.size > _MAX_UNROUNDED
        if rounds:
            # This margin keeps every strict inequality when the solution is rounded to integers.
            total, margin = _ROUNDED_COST, len(region.cost)
        values = region.maximize_ratio(total, margin)
        if not values:
            return None
        # Return to about the original scale.
        factor = power_of_two(trial.cost / total) if region.scale_free else 1
        if rounds:
            # Rounding can still break a tie that the run depends on.
            rounded = self._attempt(trial, [Number(round(value)) * factor for value in values])
            if rounded and rounded.score >= trial.score:
                return rounded
        return self._attempt(trial, [value * factor for value in values])

    def _attempt(self, trial: Trial, values: list[Number]) -> Trial | None:
        return self.search.attempt(self._tracer.with_numbers(trial.instance, values))
