"""The linear program that finds the worst ratio within one linear region of an instance.

Treat the times and distances of an instance as variables. A linear region is a set of their values
on which every comparison of a run has the same outcome, so that the algorithm makes the same
decisions. It is a polyhedron. Within it, the algorithm's cost and the cost of a fixed offline
solution are both linear, so maximizing their ratio is a linear-fractional program.
"""

import threading
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from adversaries.search.linear import Form, Tape
from arena.base.numbers import Number
from arena.toolkit.highs import new_highs

# Smaller coefficients are rounding errors, and count as 0.
_TOLERANCE = 1e-11
# A program with more rows than this gets only those that it violates, in at most so many rounds.
_MAX_ROWS_AT_ONCE, _MAX_ROUNDS = 400, 60


def new_solver() -> Any:
    """Return a HiGHS solver that is configured for many small programs."""
    return new_highs(presolve="off", solver="simplex", simplex_iteration_limit=5000)


_threads = threading.local()


def _solver() -> Any:
    """Return this thread's solver. Creating one takes longer than solving a small program."""
    if not hasattr(_threads, "solver"):
        _threads.solver = new_solver()
    return _threads.solver


def solution_of(solver: Any) -> Form | None:
    """Run a solver, and return its optimal point, or None if it finds none."""
    solver.run()
    if solver.modelStatusToString(solver.getModelStatus()) != "Optimal":
        return None
    return np.array(solver.getSolution().col_value)


def _add_rows(solver: Any, rows: Any, low: Form, high: Form) -> None:
    row, column = np.nonzero(rows)
    starts = np.searchsorted(row, np.arange(len(rows))).astype(np.int32)
    solver.addRows(
        len(rows), low, high, len(row), starts, column.astype(np.int32), rows[row, column]
    )


def _solved_lazily(solver: Any, rows: Any, low: Form, high: Form) -> Form | None:
    """Start with the last row, and add the most violated ones until all of them hold.

    A long run has thousands of constraints, but only about one for each variable is tight.
    """
    is_missing, chosen = np.ones(len(rows), bool), np.array([len(rows) - 1])
    for _ in range(_MAX_ROUNDS):
        _add_rows(solver, rows[chosen], low[chosen], high[chosen])
        is_missing[chosen] = False
        if (point := solution_of(solver)) is None:
            return None
        shortfall = low - np.einsum("ij,j", rows, point)
        violated = np.flatnonzero(is_missing & (shortfall > 1e-6))
        if not len(violated):
            return point
        chosen = violated[np.argsort(-shortfall[violated])[: rows.shape[1]]]
    return None


def _constraint_rows(forms: Sequence[Form], width: int) -> Any:
    """Scale each form to a largest coefficient of 1, and drop duplicates and constant forms."""
    rows = np.array(forms).reshape(-1, width)
    largest = np.abs(rows[:, :-1]).max(axis=1, initial=0)
    rows = rows[largest > _TOLERANCE] / largest[largest > _TOLERANCE, None]
    rows[np.abs(rows) < _TOLERANCE] = 0
    distinct = {row.tobytes(): index for index, row in enumerate(rows.round(10))}
    return rows[list(distinct.values())]


class LinearRegion:
    """The problem of maximizing `cost / base` subject to the constraints recorded on a tape.

    The Charnes-Cooper transformation makes it a linear program. All variables and the constant 1
    are multiplied by a common factor, itself a variable, so that `cost` can be fixed. Then `base`
    is minimized.

    Attributes:
        cost: The algorithm's cost, as a linear form.
        base: The denominator of the ratio: the cost of the offline solution or of the rival.
        positive: The rows of the strict inequalities.
        rows: The strict inequalities, then the weak ones, and last `cost`.
        scale_free: Whether no form has a constant term, so that scaling a point keeps its ratio.
    """

    def __init__(self, tape: Tape, cost: Form, base: Form) -> None:
        width = len(cost)
        self.cost, self.base = cost, base
        self.positive = _constraint_rows(tape.positive, width)
        self.rows = np.vstack([self.positive, _constraint_rows(tape.at_least_zero, width), cost])
        self.scale_free = not self.rows[:, -1].any() and not base[-1]
        strict, weak = tape.start_of_run
        self._input_forms = [*tape.positive[:strict], *tape.at_least_zero[:weak]]

    @property
    def input_rows(self) -> Any:
        """The constraints that keep the instance valid, and the offline cost linear."""
        return _constraint_rows(self._input_forms, len(self.cost))

    def has_costs_of(self, other: "LinearRegion") -> bool:
        """Whether both costs are the same linear forms as in another region."""
        return np.allclose(self.cost, other.cost) and np.allclose(self.base, other.base)

    def maximize_ratio(self, total: int, margin: int) -> list[Number] | None:
        """Return the values of the variables at the best point, or None if the solver finds none.

        The cost is scaled to `total`, and at that scale each strict inequality must hold with a
        slack of `margin`. A scale-free solution is returned at that scale.
        """
        solver, rows = _solver(), self.rows
        height, width = rows.shape
        low, high = np.zeros(height), np.full(height, np.inf)
        low[: len(self.positive)] = margin
        low[-1] = high[-1] = total
        least, most = np.full(width, -np.inf), np.full(width, np.inf)
        least[-1], most[-1] = 1e-9 * total, 1e9 * total
        solver.clearModel()
        solver.addVars(width, least, most)
        solver.changeColsCost(width, np.arange(width, dtype=np.int32), self.base)
        if height <= _MAX_ROWS_AT_ONCE:
            _add_rows(solver, rows, low, high)
            point = solution_of(solver)
        else:
            # No cost is negative. Saying so keeps the LP bounded while most rows are left out.
            _add_rows(solver, self.base[None], np.zeros(1), np.full(1, np.inf))
            point = _solved_lazily(solver, rows, low, high)
        if point is None:
            return None
        *values, factor = point.tolist()
        if self.scale_free:
            return [_rational(value) for value in values]
        unit = _rational(factor) or Number(*factor.as_integer_ratio())
        return [_rational(value) / unit for value in values] if unit > 0 else None


def _rational(value: float) -> Number:
    """Round a float to a nearby rational with a small denominator.

    A tie in the solution survives only if this recovers the exact values.
    """
    if abs(value - round(value)) < 1e-7:
        return Number(round(value))
    return Number(*Fraction(value).limit_denominator(10_000).as_integer_ratio())
