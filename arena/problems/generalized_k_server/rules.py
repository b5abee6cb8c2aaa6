"""The rules of the generalized k-server problem."""

from collections.abc import Sequence
from operator import eq

from arena.model import view
from arena.model.referee import Action, Foul, Referee, check_index, plain
from arena.problems.generalized_k_server.model import Configuration, Request, Setting
from arena.problems.k_server.rules import describe_servers


class View(view.View):
    """What a generalized k-server algorithm sees and does. It is the argument of `on_event`.

    Attributes:
        setting: The sizes of the spaces and the start points.
        request: The current request.
        servers: The point of each server in its own space.
        coin: The source of randomness for a randomized algorithm.

    Examples:
        >>> import arena
        >>> from arena.problems.generalized_k_server import Algorithm
        >>> class Demo(Algorithm):
        ...     def on_event(self, view):
        ...         assert (view.request.at, view.servers) == ((1, 2), (0, 0))
        ...         assert not view.covers(view.request.at)
        ...         view.move(1, 2)
        ...         assert view.servers == (0, 2)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "generalized-k-server",
        ...     "setting": {"sizes": [2, 3], "start": [0, 0]},
        ...     "requests": [{"at": [1, 2]}],
        ... })
        >>> print(arena.run(instance, Demo).alg)
        1
    """

    _referee: "GeneralizedReferee"

    @property
    def setting(self) -> Setting:
        """The sizes of the spaces and the start points of the servers."""
        return self._referee.setting

    @property
    def request(self) -> Request:
        """The current request. `request.at` has one point for each space."""
        return self._referee.request

    @property
    def servers(self) -> Configuration:
        """The point of each server in its own space."""
        return self._referee.servers

    def covers(self, at: Configuration) -> bool:
        """Tell whether the servers, where they stand, would serve a request.

        Args:
            at: One point for each space, such as `view.request.at`.

        Returns:
            True if some server i stands on `at[i]`.
        """
        return any(map(eq, self._referee.servers, at))

    def move(self, server: int, to: int) -> None:
        """Move a server within its space. This costs 1, or nothing if it is there already.

        Args:
            server: The number of the server, from 0 to k - 1.
            to: A point of that server's space.

        Raises:
            Foul: If there is no such server or point. The run then ends with a fault.
        """
        self._game.act(("move", plain(server), plain(to)))


class Algorithm(view.Algorithm):
    """The base class of generalized k-server algorithms.

    Subclass it and define `on_event(self, view)`, which is called with a `View` for each request.
    When it returns, some server i must stand on `view.request.at[i]`.

    Examples:
        >>> import arena
        >>> from arena.problems.generalized_k_server import Algorithm
        >>> class AlwaysFirst(Algorithm):
        ...     def on_event(self, view):
        ...         if not view.covers(view.request.at):
        ...             view.move(0, view.request.at[0])
        >>> instance = arena.Instance.from_json({
        ...     "problem": "generalized-k-server",
        ...     "setting": {"sizes": [2, 2], "start": [0, 0]},
        ...     "requests": [{"at": [1, 1]}, {"at": [0, 1]}, {"at": [1, 1]}],
        ... })
        >>> result = arena.run(instance, AlwaysFirst)
        >>> print(result.alg, result.opt)
        3 1
    """


class GeneralizedReferee(Referee):
    """Checks and charges the moves, and keeps the configuration of the servers."""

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
        if self.servers[server] != to:
            self.cost += 1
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
