"""A lower bound for long inputs, by Lagrangian relaxation.

The constraint that each request is served is relaxed, with one multiplier for each request. Think
of the multiplier as what the request pays any purchase that serves it. No solution costs less than
the sum of the multipliers minus the greatest profit that purchases can make from them, which
`sweep` computes. A subgradient method adjusts the multipliers in floating point, but each bound is
an exact sum of integers.
"""

from collections.abc import Iterator

import numpy as np

from arena.base.numbers import Number
from arena.base.time_limits import solver_clock
from arena.toolkit.compiled import Compiled
from arena.toolkit.grouping.model import Choice, GroupingInstance, Options
from arena.toolkit.grouping.sweep import Ints, sweep
from arena.toolkit.grouping.tables import Tables

ROUNDS = 600
# The relative step size, which decays geometrically from the first value to the second.
_FIRST_STEP, _LAST_STEP = 0.1, 0.00003
_MOMENTUM = 0.9
# Until a request is first served, its margin grows by this factor in each round.
_INITIAL_GROWTH = 1.2
# The largest number of purchases that are suggested to one request.
_SUGGESTIONS = 40

_NO_USES = np.empty((0, 3), np.int64)
_sweep = Compiled(sweep)


class Relaxation:
    """The multipliers of one instance. Call `ascend` first, and then read off the results."""

    def __init__(self, instance: GroupingInstance) -> None:
        self.tables = Tables(instance)
        # The best multipliers so far, and their bound in the tables' units.
        self.multipliers, self._bound = self.tables.nearest, 0
        # The purchases of the last twentieth of the rounds.
        self._bought: list[Ints] = []

    @property
    def lower(self) -> Number:
        """The best lower bound found so far."""
        return self._bound * self.tables.unit

    def _evaluate(self, multipliers: Ints, within: int, room: int) -> tuple[int, Ints, Ints, bool]:
        """Solve the subproblem for these multipliers.

        Returns the bound, how often each request is served, at most `room` purchases with a loss of
        at most `within` (see `sweep`), and whether those are all such purchases.
        """
        tables, found = self.tables, np.empty((room, 3), np.int64)
        profits, served, count = _sweep(
            multipliers,
            tables.waits,
            tables.connections,
            tables.prices,
            tables.parent,
            within,
            found,
        )
        return (
            int(multipliers.sum()) - sum(profits.tolist()),
            served,
            found[:count].copy(),
            count <= room,
        )

    def ascend(self, seconds: float) -> float:
        """Improve the multipliers by subgradient ascent, for at most `seconds`.

        The multiplier of an unserved request rises, and that of a request served more than once
        falls. Returns the time spent on compiling, which does not count towards `seconds`.
        """
        tables, called = self.tables, solver_clock()
        self._evaluate(tables.nearest, 0, 0)
        start = solver_clock()
        max_margin = np.maximum(tables.alone - tables.nearest, 1)
        # A request's margin is its multiplier minus the cost of its cheapest connection.
        margins, direction = max_margin / len(max_margin), np.zeros(len(max_margin))
        unserved = np.ones(len(max_margin), bool)
        for done in range(ROUNDS):
            if done % 3 == 0 and (np.minimum(1.05 * margins, max_margin) > tables.horizon).any():
                tables.extend(np.minimum(1.3 * margins + 1, max_margin).astype(np.int64))
            # A margin within the horizon pays nothing towards the times that are not listed.
            margins = np.clip(margins, 1, np.maximum(1, np.minimum(max_margin, tables.horizon)))
            multipliers = tables.nearest + np.minimum(margins.astype(np.int64), tables.horizon)
            bound, served, bought, _ = self._evaluate(multipliers, 0, 2 * len(multipliers))
            self._bought = [*self._bought[len(self._bought) - done // 20 :], bought]
            if bound > self._bound:
                self.multipliers, self._bound = multipliers, bound
            progress = max(done / ROUNDS, (solver_clock() - start) / seconds)
            if progress >= 1:
                break
            unserved &= served == 0
            margins[unserved] *= _INITIAL_GROWTH
            direction += (1 - _MOMENTUM) * (np.maximum(1 - served, -5) - direction)
            direction[unserved] = 0
            step = _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** progress
            margins *= np.exp(step * direction)
        return start - called

    def suggestions(self) -> tuple[list[Choice], Options]:
        """Return a guessed solution, and a few promising choices for each request.

        The choices are purchases of the last rounds, cheapest first. The guess considers these
        purchases in order of frequency, and takes each one that gets most of its earnings from
        requests that are not yet served.
        """
        rows, counts = np.unique(np.concatenate(self._bought), axis=0, return_counts=True)
        choices, guess = self._choices(rows), self.tables.instance.each_alone()
        uses = np.concatenate([_NO_USES, *self._uses(rows, self.multipliers // 3)])
        options, users = [list[Choice]() for _ in guess], [dict[int, int]() for _ in choices]
        for request, row, excess in uses[np.argsort(uses[:, 2], kind="stable")].tolist():
            users[row][request] = excess
            if len(options[request]) < _SUGGESTIONS:
                options[request].append(choices[row])
        served: dict[int, int] = {}
        for row in np.argsort(-counts, kind="stable").tolist():
            paying = [(request, -excess) for request, excess in users[row].items() if excess < 0]
            if sum(-paid if served.get(request, 0) < 0 else paid for request, paid in paying) > 0:
                for request, excess in users[row].items():
                    if excess < served.get(request, excess + 1):
                        guess[request], served[request] = choices[row], excess
        return guess, options

    def options_below(self, upper: Number, limit: int) -> Options | None:
        """Return the choices that an optimal solution costing at most `upper` needs.

        This is reduced-cost fixing. A solution costs at least the bound, plus the loss of any one
        of its purchases, plus what a request that uses this purchase spends beyond its multiplier.
        Returns None if more than `limit` choices remain, or if the tables have no room to list
        them.
        """
        tables = self.tables
        gap = tables.units(upper) - self._bound + 1
        _, _, rows, complete = self._evaluate(self.multipliers, gap, limit)
        if not complete:
            return None
        longest = np.minimum(self.multipliers + gap, tables.alone) - tables.nearest
        tables.extend(longest + 1)
        if (tables.horizon <= longest).any():
            return None
        choices, options = self._choices(rows), [list[Choice]() for _ in longest]
        for uses in self._uses(rows, np.full_like(longest, gap)):
            limit -= len(uses)
            if limit < 0:
                return None
            for request, row, _ in uses.tolist():
                options[request].append(choices[row])
        return options

    def _choices(self, rows: Ints) -> list[Choice]:
        """Convert rows (time, item, loss) of `sweep` to choices."""
        return [Choice(self.tables.items[i], self.tables.times[t]) for t, i, _ in rows.tolist()]

    def _uses(self, rows: Ints, slack: Ints) -> Iterator[Ints]:
        """For each time, yield the requests that can use the purchases in `rows`.

        Each array has the rows (request, index into `rows`, excess). The excess is the request's
        waiting and connection cost minus its multiplier. A use is listed only if the excess plus
        the purchase's loss is at most the request's `slack`.
        """
        tables = self.tables
        first_wait, wait_request, wait = tables.waits
        first_connection, last_connection, connection_item, connection = tables.connections
        starts = np.searchsorted(rows[:, 0], np.arange(len(first_wait)))
        for when in np.flatnonzero(np.diff(starts)):
            row_of = np.full(len(tables.items), -1)
            row_of[rows[starts[when] : starts[when + 1], 1]] = range(*starts[when : when + 2])
            pairs = np.arange(first_wait[when], first_wait[when + 1])
            sizes = (
                last_connection[wait_request[pairs]] - first_connection[wait_request[pairs]]
            ).astype(np.int64)
            # Repeat each wait once for each connection of its request.
            pairs, ranks = pairs.repeat(sizes), np.arange(sizes.sum())
            indices = (
                first_connection[wait_request[pairs]]
                + ranks
                - (sizes.cumsum() - sizes).repeat(sizes)
            )
            known = row_of[connection_item[indices]] >= 0
            pairs, indices = pairs[known], indices[known]
            request, row, cost = (
                wait_request[pairs],
                row_of[connection_item[indices]],
                wait[pairs] + connection[indices],
            )
            excess = cost - self.multipliers[request]
            fits = (excess + rows[row, 2] <= slack[request]) & (cost <= tables.alone[request])
            yield np.stack([request, row, excess], axis=1)[fits]
