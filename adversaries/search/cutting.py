"""Deep polishing by cutting planes, which ignores the comparisons that make no difference.

A long run makes thousands of comparisons, so its linear region is tiny. Yet most of them, such as
those of a sort, can flip without changing a decision. This method starts with none of the run's
constraints, and asks the LP for the best point. If a plain run there does not have the LP's ratio,
bisection finds where on the way the two part. The comparison that flips at that place matters, so
it joins the LP, which is then solved again.

A point is a vector of floats, with a last coordinate for the constant 1, as in `LinearRegion`.
"""

import math
from collections.abc import Generator

import numpy as np

from adversaries.search.linear import Form
from adversaries.search.objective import Trial
from adversaries.search.region import LinearRegion, new_solver, solution_of
from adversaries.search.state import SearchState
from adversaries.search.tracing import Tracer
from arena.base.numbers import Number, approximate
from arena.model.instance import Instance
from arena.toolkit.mutations.parent import power_of_two

# The LP scales the algorithm's cost to this, and its solutions are rounded to integers.
_SCALED_COST = 2**24
# In one pass, no variable moves by more than this share of the cost.
_RADIUS = 0.3
_MAX_PASSES = 3
_BISECTIONS = 5
# A constraint is blamed if the promise breaks within this share of the stretch around it.
_NEARBY = 1e-3
_MAX_TRACES_PER_CUT = 4
# A pass ends when the LP promises no more than this factor over the best point so far.
_CLOSE_ENOUGH = 1.001
# A gain by this factor is worth an exact evaluation, and another pass.
_CLEAR_GAIN = 1.003
# A pass needs about two cuts for each variable. It ends after the first of these numbers for each
# if it has gained nothing so far, and after the second in any case.
_CUTS_WITHOUT_GAIN, _MAX_CUTS = 2, 5


def polish_deeply(search: SearchState, trial: Trial, known: float) -> Generator[None, None, Trial]:
    """Return the best trial that cutting planes lead to, and yield after each cut.

    `known` is a ratio that has been reached from this trial in another way. The work stops early if
    it does not get beyond that.
    """
    tracer = Tracer(search)
    solved = None  # The region of the last pass, if that reached the LP's optimum.
    for _ in range(_MAX_PASSES if tracer.can_trace(trial) else 0):
        tracer.charge(trial)
        region = tracer.region(trial.instance, trial.offline)
        if region is None or (solved and region.has_costs_of(solved)):
            break
        one_pass = _Pass(tracer, trial, region)
        best = yield from one_pass.run(known)
        solved = region if one_pass.is_optimal else None
        trial = search.attempt(best, trial.score) or trial
        if trial.ratio < known * _CLEAR_GAIN:
            break
        known = trial.ratio
    return trial


class _Pass:
    """Maximizes the ratio among the points where both costs have the forms that a region gives."""

    def __init__(self, tracer: Tracer, trial: Trial, region: LinearRegion) -> None:
        self.tracer, self.trial, self.region = tracer, trial, region
        self.is_optimal = False
        self._best = trial.instance
        self._best_ratio = self._promised(self._point_of(trial.instance))

    def run(self, known: float) -> Generator[None, None, Instance]:
        """Return the best instance. It is run against the trial's offline solution, not OPT."""
        inner = self._point_of(self.trial.instance) * _SCALED_COST / approximate(self.trial.cost)
        program, reported = _Program(self.region, inner), known
        for cuts in range(_MAX_CUTS * len(inner)):
            has_gained = self._best_ratio > known * _CLOSE_ENOUGH
            if cuts > _CUTS_WITHOUT_GAIN * len(inner) and not has_gained:
                break
            if (outer := program.solve()) is None:
                break
            enough = max(known, self._best_ratio) * _CLOSE_ENOUGH
            if self._promised(outer) < enough or self._keeps_promise(outer):
                self.is_optimal = True
                break
            good, bad = self._bisected(inner, outer)
            if not program.add(self._culprits(good, bad), inner):
                break
            # Staying clear of the boundary keeps the next bisection well conditioned.
            inner = (inner + good) / 2
            if self._best_ratio > reported * _CLEAR_GAIN:
                # The budget may end before the pass does.
                self.tracer.search.attempt(self._best)
                reported = self._best_ratio
            yield
        return self._best

    def _promised(self, point: Form) -> float:
        """The ratio at a point, if the decisions there are still those of the trial."""
        base = self.region.base @ point
        return float(self.region.cost @ point / base) if base > 0 else math.inf

    def _point_of(self, instance: Instance) -> Form:
        return np.array([*map(approximate, self.tracer.numbers(instance)), 1.0])

    def _instance_at(self, point: Form) -> Instance | None:
        """Round a point to multiples of a power of two, at about the trial's scale."""
        if self.region.scale_free:
            unit, factor = power_of_two(self.trial.cost / _SCALED_COST), 1.0
        else:
            unit = power_of_two(Number(1 / point[-1]))
            factor = 1 / approximate(unit) / point[-1]
        values = [round(value) * unit for value in (point[:-1] * factor).tolist()]
        return self.tracer.with_numbers(self.trial.instance, values)

    def _keeps_promise(self, point: Form) -> bool:
        """Run the algorithm at a point, and say whether the ratio is what the LP expects."""
        instance = self._instance_at(point)
        ratio = self.tracer.search.ratio_against(instance, self.trial.offline)
        if instance is None:
            return False
        if ratio > self._best_ratio:
            self._best, self._best_ratio = instance, ratio
        return math.isclose(ratio, self._promised(self._point_of(instance)))

    def _bisected(self, good: Form, bad: Form) -> tuple[Form, Form]:
        """Narrow down the stretch between a point that keeps the promise and one that does not."""
        for _ in range(_BISECTIONS):
            middle = (good + bad) / 2
            if self._keeps_promise(middle):
                good = middle
            else:
                bad = middle
        return good, bad

    def _culprits(self, good: Form, bad: Form) -> list[Form]:
        """Return the constraints whose failure breaks the promise between two nearby points.

        Once a harmless comparison has flipped, the run may make comparisons that the trace has not
        seen. If one of those is to blame, the stretch is narrowed and traced again.
        """
        culprits: list[Form] = []
        for _ in range(_MAX_TRACES_PER_CUT):
            rows, crossings = self._crossed(good, bad)
            if not len(rows):
                break
            places, way = np.unique(crossings), bad - good
            first = self._first_failing(good, way, places)
            culprits = list(rows[crossings == places[first]])
            before = good + way * max(0, places[first] - _NEARBY)
            after = good + way * min(1, places[first] + _NEARBY)
            if self._keeps_promise(after):
                good = after
            elif first and not self._keeps_promise(before):
                good, bad = good + way * (places[first - 1] + places[first]) / 2, before
            else:
                break
        return culprits

    def _crossed(self, good: Form, bad: Form) -> tuple[Form, Form]:
        """Return the constraints at `good` that fail on the way to `bad`, and how far along."""
        self.tracer.charge(self.trial)
        instance = self._instance_at(good)
        region = self.tracer.region(instance, self.trial.offline) if instance else None
        if region is None:
            return np.empty(0), np.empty(0)
        rows = region.rows[region.rows @ bad < -1e-6]
        slack = np.maximum(rows @ good, 0)
        return rows, (slack / (slack - rows @ bad)).round(9)

    def _first_failing(self, start: Form, way: Form, places: Form) -> int:
        """Find by binary search the first of these places after which the promise is broken."""
        low, high = 0, len(places) - 1
        while low < high:
            index = (low + high) // 2
            if self._keeps_promise(start + way * (places[index] + places[index + 1]) / 2):
                low = index + 1
            else:
                high = index
        return low


class _Program:
    """The LP of a region within a box, with at first only the constraints of a valid instance."""

    def __init__(self, region: LinearRegion, centre: Form) -> None:
        self._solver = solver = new_solver()
        self._known: set[bytes] = set()
        radius = np.full(len(centre), _RADIUS * _SCALED_COST)
        radius[-1] = 0 if region.scale_free else centre[-1] / 2
        solver.addVars(len(centre), centre - radius, centre + radius)
        solver.changeColsCost(len(centre), np.arange(len(centre), dtype=np.int32), region.base)
        self._add_row(region.cost, _SCALED_COST, _SCALED_COST)
        self.add(list(region.input_rows), centre)

    def add(self, rows: list[Form], inner: Form) -> bool:
        """Require these forms to stay nonnegative, and say whether any of them is new."""
        before = len(self._known)
        for row in rows:
            key = (row.round(8) + 0.0).tobytes()  # Adding 0.0 turns -0.0 into 0.0.
            if key not in self._known:
                self._known.add(key)
                # The margin covers rounding to integers. A tie at the inner point stays allowed.
                margin = min(float(np.abs(row[:-1]).sum()), float(row @ inner))
                self._add_row(row, margin, np.inf)
        return len(self._known) > before

    def _add_row(self, row: Form, low: float, high: float) -> None:
        columns = np.flatnonzero(row).astype(np.int32)
        self._solver.addRow(low, high, len(columns), columns, row[columns])

    def solve(self) -> Form | None:
        return solution_of(self._solver)
