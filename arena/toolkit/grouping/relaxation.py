"""A lower bound for long inputs, by Lagrangian relaxation.

Each request offers a sum for being served. No solution costs less than all the offers, less the
most that a seller could earn from them. Floats steer the offers, and each bound is an exact sum.
"""

import time
from collections.abc import Iterator

import numpy as np

from arena.base.numbers import Number
from arena.toolkit.compiled import Compiled
from arena.toolkit.grouping.model import Choice, GroupingInstance, Options
from arena.toolkit.grouping.sweep import Ints, sweep
from arena.toolkit.grouping.tables import Tables

ROUNDS = 600
# An offer changes by a share of its bid, which shrinks from the first of these to the second.
_FIRST_STEP, _LAST_STEP = 0.1, 0.00003
_MOMENTUM = 0.9
# Until a request is first served, its offer grows by this factor.
_OPENING = 1.2
# How many purchases are suggested to a request at most.
_SUGGESTIONS = 40

_NO_USES = np.empty((0, 3), np.int64)
_sweep = Compiled(sweep)


class Relaxation:
    def __init__(self, task: GroupingInstance) -> None:
        self.tables = Tables(task)
        # The best offers so far, and their bound in the tables' units.
        self.offers, self._bound = self.tables.nearest, 0
        # The purchases of the last twentieth of the rounds.
        self._bought: list[Ints] = []

    @property
    def lower(self) -> Number:
        return self._bound * self.tables.unit

    def _sell(self, offers: Ints, within: int, room: int) -> tuple[int, Ints, Ints, bool]:
        """The bound, how often each request is served, the purchases, and whether that is all."""
        tables, found = self.tables, np.empty((room, 3), np.int64)
        profits, served, count = _sweep(
            offers, tables.waits, tables.ways, tables.prices, tables.above, within, found
        )
        return (
            int(offers.sum()) - sum(profits.tolist()),
            served,
            found[:count].copy(),
            count <= room,
        )

    def ascend(self, seconds: float) -> float:
        """Raise the offers that nobody serves, and lower those that are served twice.

        Returns the time that compiling took, which does not count.
        """
        tables, called = self.tables, time.monotonic()
        self._sell(tables.nearest, 0, 0)
        start = time.monotonic()
        most = np.maximum(tables.alone - tables.nearest, 1)
        # A bid is what an offer leaves after the nearest way.
        bids, direction = most / len(most), np.zeros(len(most))
        unserved = np.ones(len(most), bool)
        for done in range(ROUNDS):
            if done % 3 == 0 and (np.minimum(1.05 * bids, most) > tables.horizon).any():
                tables.extend(np.minimum(1.3 * bids + 1, most).astype(np.int64))
            # Within its horizon, an offer leaves nothing for the times that are not listed.
            bids = np.clip(bids, 1, np.maximum(1, np.minimum(most, tables.horizon)))
            offers = tables.nearest + np.minimum(bids.astype(np.int64), tables.horizon)
            bound, served, bought, _ = self._sell(offers, 0, 2 * len(offers))
            self._bought = [*self._bought[len(self._bought) - done // 20 :], bought]
            if bound > self._bound:
                self.offers, self._bound = offers, bound
            progress = max(done / ROUNDS, (time.monotonic() - start) / seconds)
            if progress >= 1:
                break
            unserved &= served == 0
            bids[unserved] *= _OPENING
            direction += (1 - _MOMENTUM) * (np.maximum(1 - served, -5) - direction)
            direction[unserved] = 0
            step = _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** progress
            bids *= np.exp(step * direction)
        return start - called

    def suggestions(self) -> tuple[list[Choice], Options]:
        """A guess at a solution, and for each request a few likely purchases, cheapest first.

        They are what the last rounds bought. The guess goes through them from the most frequent,
        and takes each one that gets most of its earnings from requests that are not yet served.
        """
        rows, counts = np.unique(np.concatenate(self._bought), axis=0, return_counts=True)
        choices, guess = self._choices(rows), self.tables.task.each_alone()
        uses = np.concatenate([_NO_USES, *self._uses(rows, self.offers // 3)])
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
        """All that an optimal solution of at most this cost needs, or None if it is over the limit.

        A solution costs at least the bound, plus the loss on any one purchase, plus what a request
        that uses it spends beyond its offer.
        """
        tables = self.tables
        gap = tables.units(upper) - self._bound + 1
        _, _, rows, complete = self._sell(self.offers, gap, limit)
        if not complete:
            return None
        longest = np.minimum(self.offers + gap, tables.alone) - tables.nearest
        tables.extend(longest + 1)
        if (tables.horizon <= longest).any():
            return None
        choices, options = self._choices(rows), [list[Choice]() for _ in longest]
        for uses in self._uses(rows, np.full_like(longest, gap)):
            if (limit := limit - len(uses)) < 0:
                return None
            for request, row, _ in uses.tolist():
                options[request].append(choices[row])
        return options

    def _choices(self, rows: Ints) -> list[Choice]:
        return [Choice(self.tables.items[i], self.tables.times[t]) for t, i, _ in rows.tolist()]

    def _uses(self, rows: Ints, slack: Ints) -> Iterator[Ints]:
        """Time by time, who can use these purchases: (request, row, its cost less its offer).

        That excess and the purchase's loss are together within the request's slack.
        """
        tables = self.tables
        first_wait, waiter, wait = tables.waits
        first_way, last_way, way_item, way = tables.ways
        starts = np.searchsorted(rows[:, 0], np.arange(len(first_wait)))
        for when in np.flatnonzero(np.diff(starts)):
            row_of = np.full(len(tables.items), -1)
            row_of[rows[starts[when] : starts[when + 1], 1]] = range(*starts[when : when + 2])
            pairs = np.arange(first_wait[when], first_wait[when + 1])
            sizes = (last_way[waiter[pairs]] - first_way[waiter[pairs]]).astype(np.int64)
            # Each pair once for each of its request's ways.
            pairs, ranks = pairs.repeat(sizes), np.arange(sizes.sum())
            places = first_way[waiter[pairs]] + ranks - (sizes.cumsum() - sizes).repeat(sizes)
            known = row_of[way_item[places]] >= 0
            pairs, places = pairs[known], places[known]
            request, row, cost = waiter[pairs], row_of[way_item[places]], wait[pairs] + way[places]
            excess = cost - self.offers[request]
            fits = (excess + rows[row, 2] <= slack[request]) & (cost <= tables.alone[request])
            yield np.stack([request, row, excess], axis=1)[fits]
