"""The rules of the generalized k-server problem."""

from collections.abc import Sequence
from operator import eq

from arena.model import view
from arena.model.referee import Action, Foul, Referee, check_index, plain
from arena.problems.generalized_k_server.model import Configuration, Request, Setting
from arena.problems.k_server.rules import describe_servers


class View(view.View):
    _referee: "GeneralizedReferee"

    @property
    def setting(self) -> Setting:
        return self._referee.setting

    @property
    def request(self) -> Request:
        return self._referee.request

    @property
    def servers(self) -> Configuration:
        """The point of each server in its own space."""
        return self._referee.servers

    def covers(self, at: Configuration) -> bool:
        """Whether some server i stands on at[i]."""
        return any(map(eq, self._referee.servers, at))

    def move(self, server: int, to: int) -> None:
        """Move server number `server`. It costs 1, or nothing if it is there already."""
        self._game.act(("move", plain(server), plain(to)))


class Algorithm(view.Algorithm):
    """`on_event` is called for each request. Afterwards some server i must be on its at[i]."""


class GeneralizedReferee(Referee):
    view = View
    setting: Setting
    request: Request

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.servers = setting.start
        self.request = Request(setting.start)

    def arrive(self, request: Request) -> bool:
        self.request = request
        return True

    def apply(self, action: Action) -> None:
        match action:
            case ("move", server, to):
                server = check_index(server, self.setting.k, "server")
                to = check_index(to, self.setting.sizes[server], f"point of space {server}")
            case _:
                raise Foul(f"the only action is move SERVER POINT, not {action}")
        self.cost += self.servers[server] != to
        self.servers = (*self.servers[:server], to, *self.servers[server + 1 :])

    def settle(self) -> None:
        if not any(map(eq, self.servers, self.request.at)):
            raise Foul(
                f"the servers are on {list(self.servers)}, "
                f"and none is on its point of {list(self.request.at)}",
                "request never served",
            )

    def position(self) -> Configuration:
        return self.servers

    def describe_effect(self, action: Action, served: Sequence[int]) -> str:
        return describe_servers(self)

    @staticmethod
    def describe(action: Action) -> str:
        return f"server {action[1]} to {action[2]}"
