"""The lower bound for deterministic parking permit algorithms (Meyerson 2005)."""

from collections.abc import Iterator
from typing import Any

from adversaries.base import Adversary, own_setting
from arena.base.numbers import ZERO
from arena.engine.episode import Episode
from arena.problems.steiner_leasing import Request
from arena.problems.steiner_leasing.model import PERMIT


class ParkingPermit(Adversary):
    """On a single edge, make a request whenever the algorithm's lease has just expired.

    The input lasts as long as the longest lease. The ratio of a deterministic algorithm grows in
    proportion to the number of kinds of lease, which is the option `leases` (Meyerson 2005).
    Against a randomized algorithm, the adversary uses the expiry time of its likeliest position.
    """

    picks_any_time = True

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options, "leases", "model", "requests")
        return {"requests": 10_000, **options, "metric": PERMIT}

    def moves(self, episode: Episode) -> Iterator[Request]:
        time = ZERO
        while time < episode.setting.leases[-1].duration:
            yield Request(time, 1)
            chance = episode.distribution()
            # A position lists each leased edge with the time at which its lease expires.
            expiry = dict(max(chance, key=chance.__getitem__))
            time = expiry[0, 1]
