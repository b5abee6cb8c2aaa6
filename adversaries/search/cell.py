"""The cell of an instance: the numbers on which a run decides alike, and its worst point."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any, cast

import numpy as np

from adversaries.search.linear import Form, Tape
from arena.base.numbers import Number

_NOISE = 1e-11


@cache
def _solver() -> Any:
    import highspy

    solver = cast(Any, highspy).Highs()
    for option, value in (("output_flag", False), ("presolve", "off"), ("solver", "simplex")):
        solver.setOptionValue(option, value)
    solver.setOptionValue("simplex_iteration_limit", 5000)
    return solver


def _rows(forms: Sequence[Form], width: int) -> Any:
    """Distinct rows with a largest coefficient of 1. One with no variable says nothing."""
    rows = np.array(forms).reshape(-1, width)
    largest = np.abs(rows[:, :-1]).max(axis=1, initial=0)
    rows = rows[largest > _NOISE] / largest[largest > _NOISE, None]
    rows[np.abs(rows) < _NOISE] = 0
    distinct = {row.tobytes(): index for index, row in enumerate(rows.round(10))}
    return rows[list(distinct.values())]


class Cell:
    """`cost` over `base` is a ratio of linear forms, to be maximized under the tape's conditions.

    By the substitution of Charnes and Cooper, every variable and the constant 1 are multiplied by
    one factor, which makes `cost` a fixed amount. Then `base` is minimized.
    """

    def __init__(self, tape: Tape, cost: Form, base: Form) -> None:
        width = len(cost)
        self.cost, self.base = cost, base
        self.positive = _rows(tape.positive, width)
        self.rows = np.vstack([self.positive, _rows(tape.at_least_zero, width), cost])
        self.scale_free = not self.rows[:, -1].any() and not base[-1]

    def worst(self, total: int, margin: int) -> list[Number] | None:
        """The best point that keeps each strict condition by margin/total of the cost."""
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
    """The small rational that a float stands for. Exact ties survive only if this finds it."""
    if abs(value - round(value)) < 1e-7:
        return Number(round(value))
    return Number(*Fraction(value).limit_denominator(10_000).as_integer_ratio())
