"""The lower bound for deterministic generalized k-server (Schmidt 2021, section 5.4.1)."""

from collections.abc import Iterator
from typing import Any

from adversaries.base import Adversary
from arena.engine.episode import Episode
from arena.problems.generalized_k_server import Request, Setting
from arena.problems.generalized_k_server.model import Configuration


class Antipode(Adversary):
    """Request the antipode of the algorithm's likeliest configuration.

    A deterministic algorithm pays for every request, while OPT pays at most k for each 2^k - 1.
    An algorithm that cycles never ends such a phase, so the number of requests is what stops it.
    """

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        return {"requests": 160, **options}

    def moves(self, episode: Episode) -> Iterator[Request]:
        while True:
            chance = episode.distribution()
            yield penalize(max(sorted(chance), key=chance.__getitem__), episode.setting)


def penalize(servers: Configuration, setting: Setting) -> Request:
    """The request that these servers miss. It uses two points of each space: the start and one."""
    pairs = zip(servers, setting.start, strict=True)
    return Request(tuple(int(start == 0) if point == start else start for point, start in pairs))
