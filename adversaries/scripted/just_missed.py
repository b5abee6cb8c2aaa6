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
    """Send each packet just after the algorithm has transmitted the previous one.

    The algorithm pays for one transmission for each packet, and for all the time between packets.
    An offline solution transmits at every second packet. The better of the two ways to do so pays
    about half as much, so the ratio of a deterministic algorithm tends to 2 or more (Dooly, Goldman
    and Scott 2001). By default there are 100 `requests`, on the metric `tcp`.

    Args:
        after: The time from a transmission to the next packet. It must be positive.
    """

    picks_any_time = True

    def __init__(self, after: object = "1/1000000") -> None:
        self.after = Field(after, "after").number(above=0)

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        defaults: dict[str, Any] = {"requests": 100}
        if "setting" not in options:
            defaults["metric"] = "tcp"
        return {**defaults, **options}

    def moves(self, episode: Episode) -> Iterator[Request]:
        lookahead, time = Lookahead(episode), ZERO
        while True:
            yield Request(time, episode.setting.metric.leaves[0])
            time = (lookahead.simulate().time or ZERO) + self.after
