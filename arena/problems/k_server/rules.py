"""The rules of the k-server problem. Servers are identical, so each is named by its point."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Self, cast

from arena.base.numbers import Number
from arena.model import view
from arena.model.metrics import Uniform
from arena.model.referee import Action, Foul, Referee, check_index, plain
from arena.problems.k_server.model import Request, Setting

_MOST_SERVERS_SHOWN = 8


class View(view.View):
    """What a k-server algorithm sees and does. It is the argument of `on_event`.

    Attributes:
        setting: The metric and the start points.
        request: The current request.
        servers: The points where the servers stand, sorted.
        coin: The source of randomness for a randomized algorithm.

    Examples:
        >>> import arena
        >>> from arena.problems.k_server import Algorithm
        >>> class Demo(Algorithm):
        ...     def on_event(self, view):
        ...         assert (view.request.at, view.servers) == (2, (0, 1))
        ...         assert not view.covers(2)
        ...         view.move(0, 2)
        ...         assert view.servers == (1, 2)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "k-server",
        ...     "setting": {"metric": {"kind": "uniform", "n": 3}, "servers": [0, 1]},
        ...     "requests": [{"at": 2}],
        ... })
        >>> print(arena.run(instance, Demo).alg)
        1
    """

    _referee: "ServerReferee"

    def __init__(self, game: view.ViewedGame) -> None:
        super().__init__(game)
        # These are read for every request, so they are plain attributes. The referee updates both.
        self.request: Request = self._referee.request
        self._standing = self._referee.standing

    @property
    def setting(self) -> Setting:
        """The metric and the start points of the servers."""
        return self._referee.setting

    @property
    def servers(self) -> tuple[int, ...]:
        """The points where the servers stand, sorted. A point appears once for each server."""
        return self._referee.position()

    def covers(self, point: int) -> bool:
        """Tell whether a server stands on a point. In paging: whether a page is cached.

        Args:
            point: The point to test.

        Returns:
            True if at least one server stands on it.
        """
        return point in self._standing

    def dist(self, a: int, b: int) -> Number:
        """Return the distance between two points.

        Args:
            a: A point.
            b: Another point, or the same one.

        Returns:
            The distance, as an exact number.
        """
        return self._referee.setting.metric.dist(a, b)

    def move(self, source: int, to: int) -> None:
        """Move a server, and pay the distance. In paging: evict `source` and load `to`.

        Args:
            source: The point where the server stands.
            to: The point to move it to.

        Raises:
            Foul: If an argument is not a point, or no server stands on `source`. The run then ends
                with a fault.
        """
        if type(source) is int and type(to) is int:  # The usual case, which needs no conversion.
            self._game.act(("move", source, to))
        else:
            self._game.act(("move", plain(source), plain(to)))


class Algorithm(view.Algorithm):
    """The base class of k-server and paging algorithms.

    Subclass it and define `on_event(self, view)`, which is called with a `View` for each request,
    even one that is already covered. When it returns, a server must stand on `view.request.at`.

    Examples:
        >>> import arena
        >>> from arena.problems.k_server import Algorithm
        >>> class Nearest(Algorithm):
        ...     def on_event(self, view):
        ...         at = view.request.at
        ...         view.move(min(view.servers, key=lambda point: view.dist(point, at)), at)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "k-server",
        ...     "setting": {"metric": {"kind": "line", "points": [0, 1, 3]}, "servers": [0, 2]},
        ...     "requests": [{"at": 1}, {"at": 0}, {"at": 1}, {"at": 0}],
        ... })
        >>> result = arena.run(instance, Nearest)
        >>> print(result.alg, result.opt)
        4 2
    """


def checked_move(action: Action, points: int, standing: Container[int]) -> tuple[int, int]:
    """Return the source and the target of a move, or raise Foul if it is illegal.

    `points` is the number of points, and `standing` holds those that have a server.
    """
    if len(action) != 3 or action[0] != "move":
        raise Foul(f"the only action is move FROM TO, not {action}")
    _, source, to = action
    if not (type(source) is int and type(to) is int and 0 <= source < points and 0 <= to < points):
        # These say what is wrong. Calling them on every move would be slow.
        check_index(source, points, "point")
        check_index(to, points, "point")
    if source not in standing:
        raise Foul(f"it moved a server from point {source}, where none stands")
    return source, to


def describe_servers(referee: Referee) -> str:
    """Say where the servers stand, or nothing if there is one or too many for a table."""
    if not 1 < referee.setting.k <= _MOST_SERVERS_SHOWN:
        return ""
    return f"now on {list(cast(tuple[int, ...], referee.position()))}"


class ServerReferee(Referee):
    """Checks and charges the moves. `standing` counts the servers on each occupied point."""

    view = View
    setting: Setting

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.standing = dict(Counter(setting.servers))
        self.request = Request(setting.servers[0])
        self._points = setting.metric.n
        self._uniform = type(setting.metric) is Uniform

    @property
    def cost(self) -> Number:
        return self._cost + self._unit_moves

    @cost.setter
    def cost(self, cost: Number) -> None:
        self._cost = cost
        # Moves on a uniform metric are counted apart, because an int adds faster than a Number.
        self._unit_moves = 0

    def arrive(self, request: Request) -> bool:
        self.request = request
        return True

    def _turns(self, requests: Iterable[Request], view: View) -> Iterator[bool]:
        standing = self.standing
        for request in requests:
            self.request = view.request = request
            yield True
            if request.at not in standing:
                self.settle()

    def apply(self, action: Action) -> None:
        standing = self.standing
        source, to = checked_move(action, self._points, standing)
        if source == to:
            return
        if self._uniform:
            self._unit_moves += 1
        else:
            self._cost += self.setting.metric.dist(source, to)
        if standing[source] == 1:
            del standing[source]
        else:
            standing[source] -= 1
        standing[to] = standing[to] + 1 if to in standing else 1

    def settle(self) -> None:
        if self.request.at not in self.standing:
            raise Foul(f"no server is on point {self.request.at}", "request never served")

    def position(self) -> tuple[int, ...]:
        if len(self.standing) == len(self.setting.servers):  # No two servers share a point.
            return tuple(sorted(self.standing))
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
