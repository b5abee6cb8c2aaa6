"""The linear program that finds the worst ratio within one linear region of an instance.

Treat the times and distances of an instance as variables. A linear region is a set of their values
on which every comparison of a run has the same outcome, so that the algorithm makes the same
decisions. It is a polyhedron. Within it, the algorithm's cost and the cost of a fixed offline
solution are both linear, so maximizing their ratio is a linear-fractional program.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any, cast

import numpy as np

from adversaries.search.linear import Form, Tape
from arena.base.numbers import Number

# Smaller coefficients are rounding errors, and count as 0.
_TOLERANCE = 1e-11


@cache
def _solver() -> Any:
    """Return the one HiGHS solver of this process, configured for many small programs."""
    import highspy

    solver = cast(Any, highspy).Highs()
    for option, value in (("output_flag", False), ("presolve", "off"), ("solver", "simplex")):
        solver.setOptionValue(option, value)
    solver.setOptionValue("simplex_iteration_limit", 5000)
    return solver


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
        row, column = np.nonzero(rows)
        starts = np.searchsorted(row, np.arange(height)).astype(np.int32)
        solver.clearModel()
        solver.addVars(width, least, most)
        solver.changeColsCost(width, np.arange(width, dtype=np.int32), self.base)
        solver.addRows(
            height, low, high, len(row), starts, column.astype(np.int32), rows[row, column]
        )
        solver.run()
        if solver.modelStatusToString(solver.getModelStatus()) != "Optimal":
            return None
        *values, factor = solver.getSolution().col_value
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
