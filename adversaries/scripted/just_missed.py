"""The lower bound of 2 for deterministic TCP acknowledgement (Dooly, Goldman and Scott 2001)."""

from collections.abc import Iterator
from typing import Any

from adversaries.base import Adversary
from adversaries.lookahead import Lookahead
from arena.base.fields import Field
from arena.base.numbers import ZERO
from arena.engine.episode import Episode
from arena.problems.aggregation import Request


class JustMissed(Adversary):
    """Send each packet just after the algorithm has transmitted the one before.

    The algorithm pays for every packet and for every pause. OPT transmits with every second packet,
    so the ratio tends to 2 or more.
    """

    picks_any_time = True

    def __init__(self, after: object = "1/1000000") -> None:
        self.after = Field(after, "after").number(above=0)

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        return {"requests": 100, **({} if "setting" in options else {"metric": "tcp"}), **options}

    def moves(self, episode: Episode) -> Iterator[Request]:
        lookahead, time = Lookahead(episode), ZERO
        while True:
            yield Request(time, episode.setting.metric.leaves[0])
            time = (lookahead.trying().time or ZERO) + self.after
