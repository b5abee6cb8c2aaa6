"""The rules of online service: the algorithm's view, its base class, and the referee."""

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
    """What a service algorithm sees and does.

    The view also has the members that all problems with waiting requests share. `is_pending`,
    `gathered` and `is_due` report on one request, and `wake_at` and `wake_when` set timers.

    Attributes:
        setting: The metric and the start points of the servers.
        servers: The current points of the servers.
        now: The current time.
        pending: The requests that are not yet served, oldest first. Each has an `id`, an arrival
            time `t` and a point `at`, and in a clairvoyant setting a `delay` and a `deadline`.
        arrived: The requests that have arrived since the previous call.
        coin: The source of randomness for a randomized algorithm.

    Examples:
        >>> import arena
        >>> from arena.problems.service import Algorithm
        >>> class Immediate(Algorithm):
        ...     def on_event(self, view):
        ...         for request in view.pending:
        ...             nearest = min(view.servers, key=lambda at: view.dist(at, request.at))
        ...             view.move(nearest, request.at)
        ...             assert request.at in view.servers and not view.is_pending(request)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "service",
        ...     "setting": {"metric": {"kind": "line", "points": [0, 1, 5]}, "servers": [0]},
        ...     "requests": [{"t": 0, "at": 2}, {"t": 3, "at": 1}],
        ... })
        >>> result = arena.run(instance, Immediate)
        >>> print(result.alg, result.fault)
        9 None
    """

    _referee: "ServiceReferee"

    @property
    def setting(self) -> Setting:
        """The metric and the start points of the servers."""
        return self._referee.setting

    @property
    def servers(self) -> tuple[int, ...]:
        """The current points of the servers, sorted. A point appears once for each server."""
        return self._referee.servers

    def dist(self, a: int, b: int) -> Number:
        """Return the distance between two points.

        Args:
            a: A point.
            b: Another point.

        Returns:
            The exact distance in the setting's metric.
        """
        return self._referee.setting.metric.dist(a, b)

    def move(self, source: int, to: int) -> None:
        """Move a server, pay the distance, and serve every request pending at the destination.

        The move takes no time, and serves nothing at the points that it passes through. If no
        server is at `source`, or `to` is not a point, the run ends with an "illegal action" fault.

        Args:
            source: The point where the server is.
            to: The point to move it to.
        """
        self._game.act(("move", plain(source), plain(to)))


class Algorithm(view.Algorithm):
    """The base class of algorithms for online service.

    Define `on_event(self, view)`, which receives a `View`. It is called once for all arrivals of an
    instant, and at each timer and each deadline. Every request must be served eventually, so an
    algorithm that leaves a request with a delay function pending should set a timer.

    A request at a server's point is served on arrival: it is in `view.arrived`, but never pending.

    Examples:
        This algorithm waits until a deadline is due, and then serves everything.

        >>> import arena
        >>> from arena.problems.service import Algorithm
        >>> class AtDeadline(Algorithm):
        ...     def on_event(self, view):
        ...         if any(view.is_due(request) for request in view.pending):
        ...             for request in view.pending:
        ...                 view.move(view.servers[0], request.at)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "service",
        ...     "setting": {"metric": {"kind": "line", "points": [0, 1, 5]}, "servers": [0]},
        ...     "requests": [{"t": 0, "at": 2, "deadline": 4}, {"t": 1, "at": 1, "deadline": 9}],
        ... })
        >>> result = arena.run(instance, AtDeadline)
        >>> print(result.alg, result.opt)
        9 5
    """


class Scene(NamedTuple):
    """What an adversary sees of a solution: the pending requests and the servers' points."""

    pending: tuple[Pending, ...]
    servers: tuple[int, ...]


class ServiceReferee(TimedReferee):
    """Charges moves and delay. A server serves every request at the point where it stands."""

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
