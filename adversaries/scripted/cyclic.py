"""The input on which LRU and FIFO miss every time."""

from collections.abc import Iterator
from itertools import chain, cycle, islice
from typing import Any

from adversaries.base import Adversary
from arena.base.errors import InputError
from arena.engine.episode import Episode
from arena.problems.k_server import Request, Setting


class Cyclic(Adversary):
    """Request k + 1 points round and round, starting with a miss.

    In paging OPT misses once in k requests.
    """

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        return with_rounds(options)

    def moves(self, episode: Episode) -> Iterator[Request]:
        return map(Request, cycle(one_point_more(episode.setting)))


def with_rounds(options: dict[str, Any]) -> dict[str, Any]:
    """By default about 60 requests, and a multiple of k, so that OPT's last miss is used up."""
    k = options.get("k")
    return {"requests": k * max(5, 60 // k) if isinstance(k, int) and k > 0 else 60, **options}


def one_point_more(setting: Setting) -> list[int]:
    """k + 1 points: new ones, and then those of the servers, oldest first."""
    if setting.metric.n <= setting.k:
        raise InputError(f"this adversary needs {setting.k + 1} points, found {setting.metric.n}")
    starts = dict.fromkeys(setting.servers)
    new = (point for point in range(setting.metric.n) if point not in starts)
    return list(chain(islice(new, setting.k + 1 - len(starts)), starts))
