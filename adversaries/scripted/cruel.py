"""The lower bound of k for deterministic algorithms (Sleator and Tarjan 1985)."""

from collections.abc import Iterator
from typing import Any

from adversaries.base import Adversary
from adversaries.scripted.cyclic import k_plus_one_points, with_default_requests
from arena.base.numbers import ZERO
from arena.engine.episode import Episode
from arena.problems.k_server import Request


class Cruel(Adversary):
    """Of k + 1 points, request the one that is least likely to hold a server.

    A deterministic algorithm misses on every request, while in paging OPT misses at most once in k
    requests. This forces the ratio k (Sleator and Tarjan 1985). Against `marking` it is H(k).
    """

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        return with_default_requests(options)

    def moves(self, episode: Episode) -> Iterator[Request]:
        points = k_plus_one_points(episode.setting)
        while True:
            covered = dict.fromkeys(points, ZERO)
            for servers, chance in episode.distribution().items():
                for point in covered.keys() & servers:
                    covered[point] += chance
            yield Request(min(points, key=covered.__getitem__))
