"""Timing functions for the benchmarks, and the rows of the Markdown table that they print."""

import time
from collections.abc import Callable
from typing import NamedTuple

HEADING = "| what | arena | baseline | ratio | target | met |\n" + "|---" * 6 + "|"


class Row(NamedTuple):
    """A measurement and its baseline. The target for their ratio is `at_least` or `at_most`."""

    what: str
    ours: float
    baseline: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def ratio(self) -> float:
        return self.ours / self.baseline

    def __str__(self) -> str:
        target = met = ""  # A row without a target is there for comparison.
        if self.at_least is not None:
            target, met = f"at least {self.at_least:g}", _verdict(self.ratio >= self.at_least)
        elif self.at_most is not None:
            target, met = f"at most {self.at_most:g}", _verdict(self.ratio <= self.at_most)
        ours, baseline = self._with_unit(self.ours), self._with_unit(self.baseline)
        cells = self.what, ours, baseline, f"{self.ratio:.3g}", target, met
        return f"| {' | '.join(cells)} |"

    def _with_unit(self, figure: float) -> str:
        """Format a figure with three significant digits, thousands separators and the unit."""
        rounded = float(f"{figure:.3g}")
        return f"{rounded:,g} {self.unit}".strip()


def _verdict(is_met: bool) -> str:
    return "yes" if is_met else "**no**"


def seconds(
    work: Callable[[], object], times: int = 1, clock: Callable[[], float] = time.process_time
) -> float:
    """Call `work` `times` times, and return its shortest duration, by default in CPU time."""

    def once() -> float:
        start = clock()
        work()
        return clock() - start

    return min(once() for _ in range(times))


def in_turns(
    ours: Callable[[], float], theirs: Callable[[], float], rounds: int = 5
) -> tuple[float, float, float]:
    """Measure both sides alternately, because a shared machine's speed changes by the second.

    Return the two figures of the round with the median ratio, and the ratio of the first round.
    """
    pairs = [(ours(), theirs()) for _ in range(rounds)]
    our_figure, their_figure = sorted(pairs, key=lambda pair: pair[0] / pair[1])[rounds // 2]
    our_first, their_first = pairs[0]
    return our_figure, their_figure, our_first / their_first
