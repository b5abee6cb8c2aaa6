"""The lower bound for deterministic parking permit algorithms (Meyerson 2005)."""

from collections.abc import Iterator
from typing import Any

from adversaries.base import Adversary, own_setting
from arena.base.numbers import ZERO
from arena.engine.episode import Episode
from arena.problems.steiner_leasing import Request
from arena.problems.steiner_leasing.model import PERMIT


class ParkingPermit(Adversary):
    """On one edge, ask whenever the algorithm's lease has just run out, for one longest period.

    The ratio grows in proportion to the number of `leases`. Against chance it takes the likeliest.
    """

    picks_any_time = True

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options, "leases", "model", "requests")
        return {"requests": 10_000, **options, "metric": PERMIT}

    def moves(self, episode: Episode) -> Iterator[Request]:
        time = ZERO
        while time < episode.setting.leases[-1].duration:
            yield Request(time, 1)
            runs = episode.distribution()
            time = dict(max(runs, key=runs.__getitem__))[0, 1]
