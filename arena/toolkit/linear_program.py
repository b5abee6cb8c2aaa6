"""A sparse linear or mixed-integer program for HiGHS, built a row at a time."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, cast

import numpy as np

from arena.base.numbers import Number

Coefficient = Number | float | int


class Program:
    """It minimizes. The rows stay as they were given, so that an answer can be checked exactly."""

    def __init__(self, **options: Any) -> None:
        import highspy

        self.highs = cast(Any, highspy).Highs()
        for option, value in {"output_flag": False, **options}.items():
            self.highs.setOptionValue(option, value)
        self.columns: list[tuple[Coefficient, Coefficient, Coefficient]] = []
        self.rows: list[tuple[Mapping[int, Coefficient], Coefficient, Coefficient]] = []
        self._whole: list[int] = []

    def variable(
        self,
        cost: Coefficient = 0,
        low: Coefficient = 0,
        high: Coefficient = math.inf,
        *,
        whole: bool = False,
    ) -> int:
        self._whole += [len(self.columns)] * whole
        self.columns.append((cost, low, high))
        return len(self.columns) - 1

    def row(
        self,
        terms: Iterable[tuple[int, Coefficient]],
        low: Coefficient = -math.inf,
        high: Coefficient = math.inf,
    ) -> None:
        merged: dict[int, Coefficient] = {}
        for column, coefficient in terms:
            merged[column] = merged.get(column, 0) + coefficient
        self.rows.append((merged, low, high))

    def solve(self) -> list[float] | None:
        """The best solution found, or None. After more rows it goes on from where it stopped."""
        highs, known = self.highs, self.highs.getNumCol()
        if columns := self.columns[known:]:
            cost, low, high = np.array(columns, float).T.copy()
            highs.addVars(len(columns), low, high)
            highs.changeColsCost(
                len(columns), np.arange(known, len(self.columns), dtype=np.int32), cost
            )
        if whole := self._whole:
            highs.changeColsIntegrality(
                len(whole), np.array(whole, np.int32), np.ones(len(whole), np.uint8)
            )
        if rows := self.rows[highs.getNumRow() :]:
            low, high = np.array([row[1:] for row in rows], float).T.copy()
            starts = np.cumsum([0, *(len(row[0]) for row in rows)], dtype=np.int32)
            places = np.array([column for row in rows for column in row[0]], np.int32)
            values = np.array([float(value) for row in rows for value in row[0].values()])
            highs.addRows(len(rows), low, high, len(places), starts[:-1], places, values)
        highs.run()
        feasible = highs.getInfo().primal_solution_status == 2
        return list(highs.getSolution().col_value) if feasible else None

    @property
    def optimal(self) -> bool:
        return bool(self.highs.modelStatusToString(self.highs.getModelStatus()) == "Optimal")
