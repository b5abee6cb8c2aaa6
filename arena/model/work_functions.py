"""The offline optimum of a finite setting, request by request."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arena.base.numbers import Number
from arena.base.states import Shared

# The most requests * configurations * choices that a table may have.
MAX_WORK_CELLS = 5_000_000


class Work(NamedTuple):
    """The work function of a finite setting, as a table over the configurations of OPT.

    After request r, configuration c has the least of `values[sources[r][c]] + extras[r][c]`, where
    each of the two is a row of choices. Amounts are whole multiples of `unit`.
    """

    requests: list[Any]
    values: NDArray[Any]
    sources: NDArray[np.intp]
    extras: NDArray[Any]
    unit: Number


class WorkFunctions(Shared):
    """The work functions less their minimum, numbered as they turn up. It only ever grows."""

    def __init__(self, work: Work) -> None:
        self.work = work
        self.tables = [work.values]
        self.column = {request: column for column, request in enumerate(work.requests)}
        self._numbers = {self._key(work.values): 0}
        self._next: dict[int, list[tuple[int, Number]]] = {}

    @staticmethod
    def _key(table: NDArray[Any]) -> Any:
        return tuple(table) if table.dtype == object else table.tobytes()

    @property
    def size(self) -> int:
        return len(self.tables) * len(self.work.values)

    def after(self, number: int) -> list[tuple[int, Number]]:
        """For each request, the next work function and the rise of OPT."""
        if number not in self._next:
            work, row = self.work, []
            tables = (self.tables[number][work.sources] + work.extras).min(axis=2)
            rises = tables.min(axis=1)
            for table, rise in zip(tables - rises[:, None], rises.tolist(), strict=True):
                target = self._numbers.setdefault(self._key(table), len(self.tables))
                if target == len(self.tables):
                    self.tables.append(table.copy())
                row.append((target, rise * work.unit))
            self._next[number] = row
        return self._next[number]
