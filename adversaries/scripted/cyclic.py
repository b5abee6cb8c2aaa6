"""The input on which LRU and FIFO miss every time."""

from collections.abc import Iterator
from itertools import chain, cycle, islice
from typing import Any

from adversaries.base import Adversary
from arena.base.errors import InputError
from arena.engine.episode import Episode
from arena.problems.k_server import Request, Setting


class Cyclic(Adversary):
    """Request k + 1 points in cyclic order, starting with one that has no server.

    In paging, LRU and FIFO miss on every request and OPT misses once in k requests, so their ratio
    is k (Sleator and Tarjan 1985). That of `marking` is H(k).
    """

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        return with_default_requests(options)

    def moves(self, episode: Episode) -> Iterator[Request]:
        return map(Request, cycle(k_plus_one_points(episode.setting)))


def with_default_requests(options: dict[str, Any]) -> dict[str, Any]:
    """Add a default for `requests`: about 60, and a multiple of k.

    OPT misses once in k requests, so a multiple of k gives the full ratio.
    """
    k = options.get("k")
    requests = 60
    if isinstance(k, int) and k > 0:
        requests = k * max(5, 60 // k)
    return {"requests": requests, **options}


def k_plus_one_points(setting: Setting) -> list[int]:
    """Return k + 1 points: first some without a server, then the servers' own, oldest first."""
    if setting.metric.n <= setting.k:
        raise InputError(f"this adversary needs {setting.k + 1} points, found {setting.metric.n}")
    starts = dict.fromkeys(setting.servers)
    new = (point for point in range(setting.metric.n) if point not in starts)
    return list(chain(islice(new, setting.k + 1 - len(starts)), starts))
