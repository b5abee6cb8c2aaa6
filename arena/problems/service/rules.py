"""The rules of online service. A server serves every request where it stops or stands."""

from collections.abc import Hashable
from typing import NamedTuple

from arena.base.numbers import Number
from arena.model import view
from arena.model.pending import Pending
from arena.model.referee import Action, plain
from arena.model.timed import TimedReferee, TimedView
from arena.problems.k_server.rules import ServerReferee, checked_move
from arena.problems.service.model import Request, Setting


class View(TimedView):
    _referee: "ServiceReferee"

    @property
    def setting(self) -> Setting:
        return self._referee.setting

    @property
    def servers(self) -> tuple[int, ...]:
        """The points where the servers stand, sorted. A point appears once for each server."""
        return self._referee.servers

    def dist(self, a: int, b: int) -> Number:
        return self._referee.setting.metric.dist(a, b)

    def move(self, source: int, to: int) -> None:
        """Move a server from the point `source`, and serve all that is pending at `to`."""
        self._game.act(("move", plain(source), plain(to)))


class Algorithm(view.Algorithm):
    """`on_event` is called once for the arrivals of an instant, and at each timer and deadline.

    A request at a server's point is served on arrival: it is in `view.arrived`, but never pending.
    """


class Scene(NamedTuple):
    pending: tuple[Pending, ...]
    servers: tuple[int, ...]


class ServiceReferee(TimedReferee):
    view = View
    setting: Setting
    describe = staticmethod(ServerReferee.describe)

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.servers = tuple(sorted(setting.servers))

    def arrive(self, request: Request) -> bool:
        super().arrive(request)
        if request.at in self.servers:
            self.release(self.pending[self.arrivals - 1])
        return True

    def apply(self, action: Action) -> None:
        source, to = checked_move(action, self.setting.metric.n, self.servers)
        self.cost += self.setting.metric.dist(source, to)
        servers = list(self.servers)
        servers[servers.index(source)] = to
        self.servers = tuple(sorted(servers))
        for request in [request for request in self.pending.values() if request.at == to]:
            self.release(request)

    def position(self) -> Hashable:
        return Scene(tuple(self.pending.values()), self.servers)
