"""The lower bound for deterministic generalized k-server (Schmidt 2021, section 5.4.1)."""

from collections.abc import Iterator
from typing import Any

from adversaries.base import Adversary
from arena.engine.episode import Episode
from arena.problems.generalized_k_server import Request, Setting
from arena.problems.generalized_k_server.model import Configuration


class Antipode(Adversary):
    """Request the antipode of the algorithm's likeliest configuration.

    The adversary uses two points of each space. The antipode of a configuration has the other point
    in every space, so the configuration does not serve it. A deterministic algorithm pays for every
    request, while OPT pays at most k in a phase of 2^k - 1 requests or more. The ratio is therefore
    at least (2^k - 1)/k (Schmidt 2021, section 5.4.1).

    A phase never ends against an algorithm that cycles among a few configurations, so the input
    ends after a fixed number of `requests`, 160 by default.
    """

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        return {"requests": 160, **options}

    def moves(self, episode: Episode) -> Iterator[Request]:
        while True:
            chance = episode.distribution()
            yield penalize(max(sorted(chance), key=chance.__getitem__), episode.setting)


def penalize(servers: Configuration, setting: Setting) -> Request:
    """Return a request that this configuration does not serve.

    Only two points of each space are used: the server's start, and the lowest other point.
    """
    antipode = []
    for point, start in zip(servers, setting.start, strict=True):
        other = 1 if start == 0 else 0
        antipode.append(other if point == start else start)
    return Request(tuple(antipode))
