"""Builds integer tables of the costs within a block of requests, for the two bounds."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arena.base.numbers import ONE, Number
from arena.problems.service.windows import Window, WindowInstance

Integers = NDArray[np.int64]

# The largest cost is scaled to at most this.
_LARGEST = 1 << 32
# The cost of what is not allowed. Sums of many still fit in 64 bits.
NEVER = 1 << 46


class Tables(NamedTuple):
    """The costs within a block, multiplied by `scale` and rounded down.

    Attributes:
        lengths: Distances. The rows are the requests followed by the starts, and the columns are
            the requests.
        waits: `waits[r, s]` is the delay cost of request r if it is served as soon as both r and s
            have arrived, or `NEVER` if r may not wait that long. The last column is for the instant
            after the block.
        scale: The factor by which all costs were multiplied.
        grid: A common divisor of all costs if rounding lost nothing, and otherwise 1.
    """

    lengths: Integers
    waits: Integers
    scale: Number
    grid: int


def cost_tables(instance: WindowInstance, block: Sequence[Window], starts: Sequence[int]) -> Tables:
    """Return the tables for a block of requests, and servers that start at `starts`."""
    columns = {at: place for place, at in enumerate({window.at: 0 for window in block})}
    rows = {at: place for place, at in enumerate(columns | dict.fromkeys(starts, 0))}
    lengths = [instance.dist(a, b) for a in rows for b in columns]
    instants = [*(window.first for window in block), block[-1].first + 1]
    firsts, lasts = np.array(instants), np.array([window.last for window in block])
    charged = (firsts > firsts[:-1, None]) & (firsts <= lasts[:, None])
    charged[[window.delay is None for window in block]] = False
    waits = [instance.waiting(block[r], instants[s]) for r, s in np.argwhere(charged).tolist()]

    values = lengths + waits
    scale, grid = _LARGEST / (max(values) or ONE), 1
    # If the common denominator is small enough, scale by a multiple of it, which is exact.
    common = 1
    for denominator in {int(value.denominator) for value in values}:
        if (common := math.lcm(common, denominator)) > scale:
            break
    else:
        grid = int(scale / common)
        scale = Number(grid * common)
    integers = np.array([int(value * scale) for value in values], np.int64)

    waiting = np.where(firsts > lasts[:, None], NEVER, 0).astype(np.int64)
    waiting[charged] = integers[len(lengths) :]
    points = [window.at for window in block]
    chosen = np.ix_([rows[at] for at in (*points, *starts)], [columns[at] for at in points])
    return Tables(integers[: len(lengths)].reshape(len(rows), -1)[chosen], waiting, scale, grid)
