"""The bad input for greedy matching of Reingold and Tarjan 1981 (Schmidt 2021, section 3.4)."""

from collections.abc import Iterator
from typing import Any

from adversaries.base import Adversary, own_setting
from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO
from arena.engine.episode import Episode
from arena.model.metrics import Line
from arena.problems.matching import Request, Setting


class ReingoldTarjan(Adversary):
    """Request, all at once, points on a line that make greedy matching pair the wrong neighbours.

    The construction starts with the points 0 and 1. It repeatedly appends a copy of all the points,
    after a gap that is almost as long as their span. Greedy matching pairs the points across each
    gap, and must finally pair the two outermost ones (Reingold and Tarjan 1981; Schmidt 2021,
    section 3.4).

    For m pairs, the ratio of `budget-balance` tends to 6 m^log2(1.5) - 3 as `shrink` goes to 0. The
    number of `requests` must be a power of two, and is 16 by default.

    Args:
        shrink: How much shorter than the span each gap is, at least 0 and below 1. A positive value
            breaks the ties, so that the pairs across the gaps are strictly closest.
    """

    def __init__(self, shrink: object = "1/1000") -> None:
        self.shrink = Field(shrink, "shrink").number(least=0)
        if self.shrink >= 1:
            raise InputError(f"shrink: must be below 1, found {self.shrink}")

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options, "requests")
        count = Field(options.get("requests", 16), "requests").whole(2, 4096)
        if count.bit_count() > 1:
            raise InputError(f"requests: this construction needs a power of two, found {count}")
        points = [ZERO, ONE]
        while len(points) < count:
            shift = 2 * points[-1] - self.shrink
            points += [point + shift for point in points]
        return {"setting": Setting(Line(points)), "requests": count, "gaps": [0]}

    def moves(self, episode: Episode) -> Iterator[Request]:
        return (Request(ZERO, point) for point in range(episode.setting.metric.n))
