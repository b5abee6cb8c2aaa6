"""The setting and the requests of the k-server problem."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, NamedTuple, Self

from arena.base.fields import Field
from arena.base.numbers import ZERO, Number
from arena.model import problem
from arena.model.metrics import Metric, read_metric


class Request(NamedTuple):
    """A request to bring a server to a point.

    Attributes:
        at: The requested point. In paging, this is the page.

    Examples:
        >>> from arena.problems.k_server import Request
        >>> Request(at=2).to_json()
        {'at': 2}
    """

    at: int

    def to_json(self) -> dict[str, Any]:
        """Return the request in the form that an instance file uses."""
        return {"at": self.at}


@dataclass(frozen=True)
class Servers(problem.OnMetric):
    """The base class of settings that consist of a metric and the start points of servers."""

    metric: Metric
    servers: tuple[int, ...]  # Their start points, the oldest server first.

    sizes_for_bounds = {
        "k": lambda setting, requests: setting.k,
        "n": lambda setting, requests: setting.metric.n,
        "m": lambda setting, requests: len(requests),
        "D": lambda setting, requests: setting.metric.diameter,
        "S": lambda setting, requests: setting.spread(),
    }

    @property
    def k(self) -> int:
        """The number of servers."""
        return len(self.servers)

    def spread(self) -> Number:
        """Return the sum of the distances between all pairs of start points."""
        return sum((self.metric.dist(a, b) for a, b in combinations(self.servers, 2)), ZERO)

    def to_json(self) -> dict[str, Any]:
        """Return the setting in the form that an instance file uses."""
        return {"metric": self.metric.to_json(), "servers": list(self.servers)}

    def own_points(self) -> Sequence[int]:
        """Return the start points, which must be kept when unused points are removed."""
        return self.servers

    def with_own_points(self, points: Sequence[int]) -> Self:
        """Return the same setting with other start points.

        Args:
            points: The start point of each server.

        Returns:
            The new setting.
        """
        return replace(self, servers=tuple(points))


def read_servers(data: Field) -> tuple[Metric, tuple[int, ...]]:
    """Read the keys `metric` and `servers` of a setting."""
    metric = read_metric(data["metric"])
    return metric, tuple(start.point(metric.n) for start in data["servers"].items(least=1))


@dataclass(frozen=True)
class Setting(Servers):
    """What a k-server algorithm knows in advance: the metric and where the servers start.

    A bound may use the names `k`, `n` (points), `m` (requests), `D` (the diameter) and `S` (the
    `spread` of the start points).

    Attributes:
        metric: The metric space. Its points are the integers 0 to `metric.n - 1`.
        servers: The start point of each server, the oldest server first. Several servers may start
            on one point.
        k: The number of servers.

    Examples:
        >>> import arena
        >>> setting = arena.Instance.from_json({
        ...     "problem": "k-server",
        ...     "setting": {"metric": {"kind": "line", "points": [0, 1, 5]}, "servers": [0, 2]},
        ...     "requests": [],
        ... }).setting
        >>> print(setting.k, setting.metric.n, setting.servers, setting.spread())
        2 3 (0, 2) 5
    """

    @classmethod
    def read(cls, data: Field) -> Self:
        """Read a setting from its JSON form.

        Args:
            data: The value of the key `setting` in an instance file.

        Returns:
            The setting.

        Raises:
            InputError: If a key is missing, unknown or invalid.
        """
        return cls(*read_servers(data.only("metric", "servers")))

    def read_request(self, data: Field) -> Request:
        """Read one request from its JSON form.

        Args:
            data: One entry of the list `requests` in an instance file.

        Returns:
            The request.

        Raises:
            InputError: If the entry is not a valid request in this setting.
        """
        return Request(data.only("at")["at"].point(self.metric.n))

    def reduced(
        self, requests: Sequence[Request], fixed: Collection[str]
    ) -> Iterator[tuple[Self, list[Request]]]:
        """Propose versions of an input with fewer servers, for shrinking.

        Args:
            requests: The requests of the input.
            fixed: The names of the sizes that must not change.

        Returns:
            Pairs of a setting and its requests. Those that remove the most servers come first.
        """
        if "k" in fixed:
            return
        demand = Counter(request.at for request in requests)
        others = [point for point in demand if point not in self.servers]
        for removed in self._servers_to_remove(demand):
            kept = [start for index, start in enumerate(self.servers) if index not in removed]
            setting = self.with_own_points(kept)
            vacated = set(self.servers) - set(kept)
            # A loop that is just too large for the cache has to shrink along with the cache.
            for dropped in (vacated, set(others[-len(removed) :]), set()):
                rest = [request for request in requests if request.at not in dropped]
                yield (setting, rest) if "n" in fixed else setting.trimmed(rest)

    def _servers_to_remove(self, demand: Counter[int]) -> Iterator[list[int]]:
        """Yield lists of servers by index: half of them, a quarter and so on, then each alone."""

        def requests_at_start(server: int) -> int:
            return demand[self.servers[server]]

        oldest_first, newest_first = range(self.k), range(self.k - 1, -1, -1)
        count = self.k // 2
        while count > 1:
            yield sorted(newest_first, key=requests_at_start)[:count]
            yield list(oldest_first[:count])
            count //= 2
        if self.k > 1:
            yield from ([server] for server in sorted(oldest_first, key=requests_at_start))
