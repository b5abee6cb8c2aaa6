"""Map exact numbers to positions from 0 to 1 on an axis.

Converting them to floats directly could overflow, or make distinct values coincide.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import gmpy2

from arena.base.numbers import ONE, ZERO, Number, exact

# Positions outside the visible range of every axis, on either side.
BEFORE, BEYOND = Number(-1, 5), Number(6, 5)


def short(value: Number) -> str:
    """Format a number in a few characters, for a label.

    >>> short(Number(7, 2)), short(Number(4717, 5736)), short(Number(10) ** 400)
    ('7/2', '0.8224', '1e+400')
    """
    text = str(value)
    limit = 7 if value.denominator == 1 else 5
    return text if len(text) <= limit else _decimal(value, 4)


def _decimal(value: Number, digits: int) -> str:
    head, mark, exponent = format(gmpy2.mpfr(value), f".{digits}g").partition("e")
    return head.removesuffix(".0") + mark + exponent


class Scale:
    """An axis that covers the given values. Calling it maps a number to its position.

    The axis is linear by default. With `allow_ordinal`, it becomes `ordinal` if many values would
    be too close to tell apart: the values are then evenly spaced, in order. With `whole`, ticks are
    placed only at integers.
    """

    def __init__(
        self, values: Iterable[Number], *, whole: bool = False, allow_ordinal: bool = False
    ) -> None:
        self.values = sorted(set(values)) or [ZERO]
        self.low, self.whole = self.values[0], whole
        self.span = self.values[-1] - self.low or ONE
        gaps = sorted(b - a for a, b in pairwise(self.values))
        # Crowded means that a third of the gaps are too small to see, and far below the average.
        crowded = bool(gaps) and gaps[len(gaps) // 3] * max(150, 12 * len(gaps)) < self.span
        self.ordinal = allow_ordinal and crowded
        # Far from 0, all tick labels would look alike, so they are relative to the first value.
        self.origin = self.low if abs(self.low) > 1000 * self.span else ZERO

    def __call__(self, value: Number) -> float:
        if not self.ordinal:
            return float(max(BEFORE, min((value - self.low) / self.span, BEYOND)))
        if not self.low <= value <= self.values[-1]:
            return float(BEFORE if value < self.low else BEYOND)
        index = max(1, bisect_left(self.values, value))
        before, after = self.values[index - 1 : index + 1]
        return (index - 1 + float((value - before) / (after - before))) / (len(self.values) - 1)

    def ticks(self, most: int) -> dict[float, str]:
        """Return about `most` tick labels, by position."""
        if self.ordinal:
            stride = math.ceil(len(self.values) / most)
            chosen = self.values[::stride]
            labels = [short(value - self.origin) for value in chosen]
            if len(set(labels)) < len(labels):
                labels = [_decimal(value - self.origin, 7) for value in chosen]
            return dict(zip(map(self, chosen), labels, strict=True))
        unit = Number(10) ** int(gmpy2.floor(gmpy2.log10(self.span / most)))
        step = next(unit * k for k in (1, 2, 5, 10, 20) if unit * k * most >= self.span)
        step = max(step, ONE) if self.whole else step
        start = self.low - self.origin
        first = -(-start // step)  # Division that rounds up.
        steps = range(first, (start + self.span) // step + 1)
        return {self(self.origin + k * step): _decimal(k * step, 6) for k in steps}

    def label(self, axis: Any, name: str, most: int) -> None:
        """Set the ticks and the label of a matplotlib axis. Wide tick labels get fewer ticks."""
        ticks = self.ticks(most)
        if axis.axis_name == "x" and (widest := max(map(len, ticks.values()), default=0)) > 9:
            ticks = self.ticks(max(2, 9 * most // widest))
        axis.set_ticks(list(ticks), list(ticks.values()))
        if self.origin:
            start = _decimal(self.origin, 15)
            exactly = "e" not in start and exact(start) == self.origin
            name += f" since {start}" if exactly else f" since ~{start}"
        if self.ordinal:
            name += " (not to scale)"
        axis.set_label_text(name)
