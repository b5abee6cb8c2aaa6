"""The costs among a block of requests as small integers, for the two bounds."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arena.base.numbers import ONE, Number
from arena.problems.service.windows import Window, WindowInstance

Integers = NDArray[np.int64]

_LARGEST = 1 << 32
# The cost of what is not allowed. Sums of many still fit in 64 bits.
NEVER = 1 << 46


class Tables(NamedTuple):
    """Costs times `scale`, rounded down. If nothing was lost, `grid` divides them all.

    The rows of `lengths` are the requests and then the starts, and its columns the requests.
    `waits[r, s]` is what r pays if it is served once s has arrived too. Its last column is for
    the instant after the block.
    """

    lengths: Integers
    waits: Integers
    scale: Number
    grid: int


def tables_of(task: WindowInstance, block: Sequence[Window], starts: Sequence[int]) -> Tables:
    columns = {at: place for place, at in enumerate({window.at: 0 for window in block})}
    rows = {at: place for place, at in enumerate(columns | dict.fromkeys(starts, 0))}
    lengths = [task.dist(a, b) for a in rows for b in columns]
    instants = [*(window.first for window in block), block[-1].first + 1]
    firsts, lasts = np.array(instants), np.array([window.last for window in block])
    charged = (firsts > firsts[:-1, None]) & (firsts <= lasts[:, None])
    charged[[window.delay is None for window in block]] = False
    waits = [task.waiting(block[r], instants[s]) for r, s in np.argwhere(charged).tolist()]

    values = lengths + waits
    scale, grid = _LARGEST / (max(values) or ONE), 1
    common = 1
    for denominator in {int(value.denominator) for value in values}:
        if (common := math.lcm(common, denominator)) > scale:
            break
    else:
        grid = int(scale / common)
        scale = Number(grid * common)
    whole = np.array([int(value * scale) for value in values], np.int64)

    waiting = np.where(firsts > lasts[:, None], NEVER, 0).astype(np.int64)
    waiting[charged] = whole[len(lengths) :]
    points = [window.at for window in block]
    chosen = np.ix_([rows[at] for at in (*points, *starts)], [columns[at] for at in points])
    return Tables(whole[: len(lengths)].reshape(len(rows), -1)[chosen], waiting, scale, grid)
