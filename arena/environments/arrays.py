"""Many walks through one finite game at once, with its transitions copied into NumPy arrays."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arena.base.numbers import Number

Indices = NDArray[np.intp]


class Walkers:
    """Copies that all start in state 0 of one game, and each add up the costs of their steps.

    Costs are whole multiples of 1 / `scale`, so they stay exact.

    Args:
        width: The number of actions, or columns, in each state.
        after: Gives the next state, the cost and a label for a state and a column. It is called the
            first time that some copy takes this transition.
        rows: Gives the arrays to keep for a state, such as its observation and its mask.
    """

    def __init__(
        self,
        width: int,
        after: Callable[[int, int], tuple[int, Number, int]],
        rows: Callable[[int], Sequence[NDArray[Any]]],
    ) -> None:
        self._width, self._after, self._rows = width, after, rows
        self.scale, self.largest, self.known = 1, 1, 0
        self.rows = [np.zeros((0, len(row)), row.dtype) for row in rows(0)]
        # By state * width + column: the next state or -1, the cost, and the label.
        self._next, self.labels = np.zeros(0, np.intp), np.zeros(0, np.intp)
        self._costs: NDArray[Any] = np.zeros(0, np.int64)
        self._add_states(0)
        self.restart(0)

    def restart(self, copies: int) -> None:
        self.states, self.totals = np.zeros(copies, np.intp), np.zeros(copies, self._costs.dtype)

    def step(self, columns: Indices) -> Indices:
        """Move each copy along its column. Return each move's cell: state * width + column."""
        cells: Indices = self.states * self._width + columns
        self.states = self._next.take(cells)
        if self.states.min() < 0:
            for cell in np.unique(cells[self.states < 0]).tolist():
                self._learn(cell)
            self.states = self._next.take(cells)
        self.totals += self._costs.take(cells)
        return cells

    def seen(self, part: int) -> NDArray[Any]:
        """For each copy, the array number `part` of its state."""
        return self.rows[part].take(self.states, axis=0)

    def _learn(self, cell: int) -> None:
        state, cost, label = self._after(*divmod(cell, self._width))
        self._add_states(state)
        factor = math.lcm(self.scale, int(cost.denominator)) // self.scale
        self.scale *= factor
        self.largest = max(self.largest * factor, int(cost * self.scale))
        if self.largest >= 2**36 and self._costs.dtype != object:
            # Below this size, no episode is long enough to overflow 64 bits.
            self._costs, self.totals = self._costs.astype(object), self.totals.astype(object)
        if factor > 1:
            self._costs *= factor
            self.totals *= factor
        self._next[cell] = state
        self._costs[cell] = int(cost * self.scale)
        self.labels[cell] = label

    def _add_states(self, state: int) -> None:
        """Make room for all states up to this one, and fetch their rows."""
        if (missing := state + 1 - len(self.rows[0])) > 0:
            more = max(missing, len(self.rows[0]))
            self.rows = [_longer(rows, more, 0) for rows in self.rows]
            self._next = _longer(self._next, more * self._width, -1)
            self._costs = _longer(self._costs, more * self._width, 0)
            self.labels = _longer(self.labels, more * self._width, 0)
        for number in range(self.known, state + 1):
            for rows, row in zip(self.rows, self._rows(number), strict=True):
                rows[number] = row
        self.known = max(self.known, state + 1)


def _longer(array: NDArray[Any], rows: int, value: Any) -> NDArray[Any]:
    return np.concatenate([array, np.full((rows, *array.shape[1:]), value, array.dtype)])
