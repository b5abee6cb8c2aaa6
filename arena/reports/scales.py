"""Exact numbers as places from 0 to 1 on an axis. As floats they could overflow, or coincide."""

from bisect import bisect_left
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import gmpy2

from arena.base.numbers import ONE, ZERO, Number, exact

BEFORE, BEYOND = Number(-1, 5), Number(6, 5)  # Outside every view.


def short(value: Number) -> str:
    """A number in a few characters, for a label.

    >>> short(Number(7, 2)), short(Number(4717, 5736)), short(Number(10) ** 400)
    ('7/2', '0.8224', '1e+400')
    """
    whole = str(value)
    return whole if len(whole) <= 5 + 2 * (value.denominator == 1) else _decimal(value, 4)


def _decimal(value: Number, digits: int) -> str:
    head, mark, exponent = format(gmpy2.mpfr(value), f".{digits}g").partition("e")
    return head.removesuffix(".0") + mark + exponent


class Scale:
    """Linear. With `may_bend`, values that would crowd together are evenly spaced instead."""

    def __init__(
        self, values: Iterable[Number], *, whole: bool = False, may_bend: bool = False
    ) -> None:
        self.values = sorted(set(values)) or [ZERO]
        self.low, self.whole = self.values[0], whole
        self.span = self.values[-1] - self.low or ONE
        gaps = sorted(b - a for a, b in pairwise(self.values))
        # A third of the gaps are both too small to see and far below the average.
        crowded = bool(gaps) and gaps[len(gaps) // 3] * max(150, 12 * len(gaps)) < self.span
        self.bent = may_bend and crowded
        # Ticks far from 0 would all read the same, so they count from the first value.
        self.origin = self.low if abs(self.low) > 1000 * self.span else ZERO

    def __call__(self, value: Number) -> float:
        if not self.bent:
            return float(max(BEFORE, min((value - self.low) / self.span, BEYOND)))
        if not self.low <= value <= self.values[-1]:
            return float(BEFORE if value < self.low else BEYOND)
        index = max(1, bisect_left(self.values, value))
        before, after = self.values[index - 1 : index + 1]
        return (index - 1 + float((value - before) / (after - before))) / (len(self.values) - 1)

    def ticks(self, most: int) -> dict[float, str]:
        if self.bent:
            chosen = self.values[:: -(-len(self.values) // most)]
            labels = [short(value - self.origin) for value in chosen]
            if len(set(labels)) < len(labels):
                labels = [_decimal(value - self.origin, 7) for value in chosen]
            return dict(zip(map(self, chosen), labels, strict=True))
        unit = Number(10) ** int(gmpy2.floor(gmpy2.log10(self.span / most)))
        step = next(unit * k for k in (1, 2, 5, 10, 20) if unit * k * most >= self.span)
        step = max(step, ONE) if self.whole else step
        start = self.low - self.origin
        steps = range(-(-start // step), (start + self.span) // step + 1)
        return {self(self.origin + k * step): _decimal(k * step, 6) for k in steps}

    def label(self, axis: Any, name: str, most: int) -> None:
        ticks = self.ticks(most)
        if axis.axis_name == "x" and (widest := max(map(len, ticks.values()), default=0)) > 9:
            ticks = self.ticks(max(2, 9 * most // widest))
        axis.set_ticks(list(ticks), list(ticks.values()))
        if self.origin:
            start = _decimal(self.origin, 15)
            exactly = "e" not in start and exact(start) == self.origin
            name += f" since {'~' * (not exactly)}{start}"
        axis.set_label_text(name + " (not to scale)" * self.bent)
