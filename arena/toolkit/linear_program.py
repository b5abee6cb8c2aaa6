"""A sparse linear or mixed-integer program for HiGHS, built a row at a time."""

import math
import threading
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from arena.base.numbers import Number
from arena.base.time_limits import solver_clock
from arena.toolkit.highs import new_highs

Coefficient = Number | float | int

# HiGHS is interrupted this long after its own time limit.
_OVERTIME_SECONDS = 0.2


class Program:
    """A minimization program. The keywords of the constructor are HiGHS options.

    `columns` and `rows` keep the coefficients as they were given, not as floats, so that an answer
    can be checked exactly.
    """

    def __init__(self, **options: Any) -> None:
        self.highs = new_highs(**options)
        self.columns: list[tuple[Coefficient, Coefficient, Coefficient]] = []
        self.rows: list[tuple[Mapping[int, Coefficient], Coefficient, Coefficient]] = []
        self._integer_columns: list[int] = []

    def variable(
        self,
        cost: Coefficient = 0,
        low: Coefficient = 0,
        high: Coefficient = math.inf,
        *,
        whole: bool = False,
    ) -> int:
        """Add a variable from `low` to `high`, integer if `whole`, and return its index."""
        if whole:
            self._integer_columns.append(len(self.columns))
        self.columns.append((cost, low, high))
        return len(self.columns) - 1

    def row(
        self,
        terms: Iterable[tuple[int, Coefficient]],
        low: Coefficient = -math.inf,
        high: Coefficient = math.inf,
    ) -> None:
        """Add the constraint `low <= sum of terms <= high`.

        A term is a variable's index and its coefficient. The terms of one variable are added up.
        """
        merged: dict[int, Coefficient] = {}
        for column, coefficient in terms:
            merged[column] = merged.get(column, 0) + coefficient
        self.rows.append((merged, low, high))

    def stop_at(self, stop: float) -> None:
        """Make `solve` return its best solution once `solver_clock` has passed `stop`."""
        self.highs.setOptionValue("time_limit", max(0.01, stop - solver_clock()))
        caller = threading.get_ident()

        def interrupt_if_late(event: Any) -> None:
            # Running any Python code here also lets the handler of Ctrl-C run.
            if threading.get_ident() == caller and solver_clock() > stop + _OVERTIME_SECONDS:
                event.interrupt()

        self.highs.cbMipInterrupt.subscribe(interrupt_if_late)

    def solve(self) -> list[float] | None:
        """Return the variables' values in the best solution found, or None if there is none.

        It may be called again after more rows are added, and then continues from where it stopped.
        """
        highs, known = self.highs, self.highs.getNumCol()
        if columns := self.columns[known:]:
            cost, low, high = np.array(columns, float).T.copy()
            highs.addVars(len(columns), low, high)
            highs.changeColsCost(
                len(columns), np.arange(known, len(self.columns), dtype=np.int32), cost
            )
        if whole := self._integer_columns:
            highs.changeColsIntegrality(
                len(whole), np.array(whole, np.int32), np.ones(len(whole), np.uint8)
            )
        if rows := self.rows[highs.getNumRow() :]:
            low, high = np.array([row[1:] for row in rows], float).T.copy()
            starts = np.cumsum([0, *(len(row[0]) for row in rows)], dtype=np.int32)
            indices = np.array([column for row in rows for column in row[0]], np.int32)
            values = np.array([float(value) for row in rows for value in row[0].values()])
            highs.addRows(len(rows), low, high, len(indices), starts[:-1], indices, values)
        highs.run()
        feasible = highs.getInfo().primal_solution_status == 2  # kSolutionStatusFeasible
        return list(highs.getSolution().col_value) if feasible else None

    @property
    def optimal(self) -> bool:
        """Whether the last `solve` proved its solution optimal."""
        return bool(self.highs.modelStatusToString(self.highs.getModelStatus()) == "Optimal")
