"""The lower bound of k for deterministic algorithms (Sleator and Tarjan 1985)."""

from collections.abc import Iterator
from typing import Any

from adversaries.base import Adversary
from adversaries.scripted.cyclic import one_point_more, with_rounds
from arena.base.numbers import ZERO
from arena.engine.episode import Episode
from arena.problems.k_server import Request


class Cruel(Adversary):
    """Of k + 1 points, request the one that is least likely to hold a server."""

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        return with_rounds(options)

    def moves(self, episode: Episode) -> Iterator[Request]:
        points = one_point_more(episode.setting)
        while True:
            covered = dict.fromkeys(points, ZERO)
            for servers, chance in episode.distribution().items():
                for point in covered.keys() & servers:
                    covered[point] += chance
            yield Request(min(points, key=covered.__getitem__))
