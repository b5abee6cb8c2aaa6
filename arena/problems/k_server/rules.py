"""The rules of the k-server problem. Servers are alike, so each is known by its point."""

from collections import Counter
from collections.abc import Container, Sequence
from typing import Self, cast

from arena.base.numbers import Number
from arena.model import view
from arena.model.referee import Action, Foul, Referee, check_index, plain
from arena.problems.k_server.model import Request, Setting

_MOST_SERVERS_SHOWN = 8


class View(view.View):
    _referee: "ServerReferee"

    @property
    def setting(self) -> Setting:
        return self._referee.setting

    @property
    def request(self) -> Request:
        return self._referee.request

    @property
    def servers(self) -> tuple[int, ...]:
        """The points where the servers stand, sorted. A point appears once for each server."""
        return self._referee.position()

    def covers(self, point: int) -> bool:
        return point in self._referee.standing

    def dist(self, a: int, b: int) -> Number:
        return self._referee.setting.metric.dist(a, b)

    def move(self, source: int, to: int) -> None:
        """Move a server from the point `source`. In paging: evict `source` and load `to`."""
        self._game.act(("move", plain(source), plain(to)))


class Algorithm(view.Algorithm):
    """`on_event` is called for each request, hits too. Afterwards a server must be on it."""


def checked_move(action: Action, points: int, standing: Container[int]) -> tuple[int, int]:
    if len(action) != 3 or action[0] != "move":
        raise Foul(f"the only action is move FROM TO, not {action}")
    source, to = check_index(action[1], points, "point"), check_index(action[2], points, "point")
    if source not in standing:
        raise Foul(f"it moved a server from point {source}, where none stands")
    return source, to


def describe_servers(referee: Referee) -> str:
    """Where the servers stand, if there are several but few enough for a table."""
    if not 1 < referee.setting.k <= _MOST_SERVERS_SHOWN:
        return ""
    return f"now on {list(cast(tuple[int, ...], referee.position()))}"


class ServerReferee(Referee):
    view = View
    setting: Setting

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.standing = dict(Counter(setting.servers))
        self.request = Request(setting.servers[0])

    def arrive(self, request: Request) -> bool:
        self.request = request
        return True

    def apply(self, action: Action) -> None:
        metric, standing = self.setting.metric, self.standing
        source, to = checked_move(action, metric.n, standing)
        self.cost += metric.dist(source, to)
        standing[to] = standing.get(to, 0) + 1
        standing[source] -= 1
        if not standing[source]:
            del standing[source]

    def settle(self) -> None:
        if self.request.at not in self.standing:
            raise Foul(f"no server is on point {self.request.at}", "request never served")

    def position(self) -> tuple[int, ...]:
        return tuple(sorted([p for p, count in self.standing.items() for _ in range(count)]))

    def clone(self) -> Self:
        twin = super().clone()
        twin.standing = dict(self.standing)
        return twin

    def describe_effect(self, action: Action, served: Sequence[int]) -> str:
        return describe_servers(self)

    @staticmethod
    def describe(action: Action) -> str:
        return f"move {action[1]} to {action[2]}"
