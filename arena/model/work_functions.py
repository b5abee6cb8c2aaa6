"""Work functions, which give the offline optimum of a finite setting after each request.

The work function maps each configuration to the least cost of serving the requests so far and
ending in that configuration. Its minimum is OPT.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arena.base.numbers import Number
from arena.base.states import Shared

# The most requests * configurations * choices that a table may have.
MAX_WORK_CELLS = 5_000_000


class Work(NamedTuple):
    """The initial work function of a finite setting, and the rule for updating it.

    After request number r, the new value of configuration c is the minimum over the choices j of
    `values[sources[r, c, j]] + extras[r, c, j]`.

    Attributes:
        requests: Every possible request.
        values: The initial value of each configuration.
        sources: For each request, configuration and choice, the configuration to come from.
        extras: For each request, configuration and choice, the cost that is added.
        unit: The cost that 1 stands for in `values` and `extras`, which hold integers.
    """

    requests: list[Any]
    values: NDArray[Any]
    sources: NDArray[np.intp]
    extras: NDArray[Any]
    unit: Number


class WorkFunctions(Shared):
    """The normalized work functions reached so far, numbered in order of discovery.

    A function is normalized by subtracting its minimum. Number 0 is the initial one. Entries are
    only ever added, so clones of a game can share this object.
    """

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
        """The number of values stored, over all functions."""
        return len(self.tables) * len(self.work.values)

    def after(self, number: int) -> list[tuple[int, Number]]:
        """For each request, return the number of the next work function and the increase in OPT."""
        if number not in self._next:
            work, row = self.work, []
            tables = (self.tables[number][work.sources] + work.extras).min(axis=2)
            increases = tables.min(axis=1)
            for table, increase in zip(
                tables - increases[:, None], increases.tolist(), strict=True
            ):
                target = self._numbers.setdefault(self._key(table), len(self.tables))
                if target == len(self.tables):
                    self.tables.append(table.copy())
                row.append((target, increase * work.unit))
            self._next[number] = row
        return self._next[number]
