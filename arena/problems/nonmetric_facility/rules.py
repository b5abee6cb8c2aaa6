"""The rules of non-metric facility location: the view, the base class and the referee."""

from typing import Self

from arena.model import view
from arena.model.referee import Action, Foul, Referee, check_index, plain
from arena.problems.nonmetric_facility.model import Request, Setting
from arena.toolkit.covering.tables import GrowingSet

# The open facilities, and the bought edges as pairs of a client and a facility.
Position = tuple[frozenset[int], frozenset[tuple[int, int]]]


class View(view.View):
    """What an algorithm for non-metric facility location sees and does.

    Attributes:
        setting: The graph of facilities and clients, with its costs.
        request: The current request.
        opened: The facilities that are open.
        coin: The source of randomness for a randomized algorithm.

    Examples:
        >>> import arena
        >>> from arena.problems.nonmetric_facility import Algorithm
        >>> class ConnectThenOpen(Algorithm):
        ...     def on_event(self, view):
        ...         view.connect(view.request.client, 0)
        ...         assert view.is_connected(0, 0) and not view.is_served(0)
        ...         view.open(0)
        ...         assert view.opened == {0} and view.is_served(0)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "nonmetric-facility",
        ...     "setting": {"opening": [3], "clients": 1, "edges": [[0, 0, 1]]},
        ...     "requests": [{"client": 0}],
        ... })
        >>> result = arena.run(instance, ConnectThenOpen)
        >>> print(result.alg, result.fault)
        4 None
    """

    _referee: "NonmetricReferee"

    @property
    def setting(self) -> Setting:
        """The graph of facilities and clients, with its costs."""
        return self._referee.setting

    @property
    def request(self) -> Request:
        """The current request, whose client must be served."""
        return self._referee.request

    @property
    def opened(self) -> frozenset[int]:
        """The numbers of the facilities that are open."""
        return self._referee.opened.frozen()

    def is_connected(self, client: int, facility: int) -> bool:
        """Return whether the edge between a client and a facility has been bought.

        Args:
            client: The number of the client.
            facility: The number of the facility.

        Returns:
            True if the edge is bought, whether or not the facility is open.
        """
        return (client, facility) in self._referee.connected

    def is_served(self, client: int) -> bool:
        """Return whether a client is served.

        Args:
            client: The number of the client.

        Returns:
            True if a bought edge leads from the client to an open facility.

        Raises:
            IndexError: If there is no such client.
        """
        return self._referee.serves(client)

    def open(self, facility: int) -> None:
        """Open a facility and pay its opening cost. Opening it again costs nothing.

        If there is no such facility, the run ends with an "illegal action" fault.

        Args:
            facility: The number of the facility.
        """
        self._game.act(("open", plain(facility)))

    def connect(self, client: int, facility: int) -> None:
        """Buy an edge and pay its cost. Buying it again costs nothing.

        The client need not have been requested, and the facility need not be open. If the graph has
        no such edge, the run ends with an "illegal action" fault.

        Args:
            client: The number of the client.
            facility: The number of the facility.
        """
        self._game.act(("connect", plain(client), plain(facility)))


class Algorithm(view.Algorithm):
    """The base class of algorithms for non-metric facility location.

    Define `on_event(self, view)`, which receives a `View` and is called for each request, including
    repeated ones. When it returns, a bought edge must lead from the requested client to an open
    facility.

    Examples:
        This algorithm takes each client's cheapest edge, and ignores the opening costs.

        >>> import arena
        >>> from arena.problems.nonmetric_facility import Algorithm
        >>> class CheapestEdge(Algorithm):
        ...     def on_event(self, view):
        ...         costs = view.setting.reach[view.request.client]
        ...         facility = min(costs, key=costs.get)
        ...         view.open(facility)
        ...         view.connect(view.request.client, facility)
        >>> instance = arena.Instance.from_json({
        ...     "problem": "nonmetric-facility",
        ...     "setting": {"opening": [9, 1], "clients": 1, "edges": [[0, 0, 1], [0, 1, 2]]},
        ...     "requests": [{"client": 0}],
        ... })
        >>> result = arena.run(instance, CheapestEdge)
        >>> print(result.alg, result.opt)
        10 3
    """


class NonmetricReferee(Referee):
    """Charges each facility and each edge once, and checks that each request is served."""

    view = View
    setting: Setting
    request: Request

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.opened: GrowingSet[int] = GrowingSet()
        self.connected: GrowingSet[tuple[int, int]] = GrowingSet()
        self.started = False

    def arrive(self, request: Request) -> bool:
        self.request, self.started = request, True
        return True

    def apply(self, action: Action) -> None:
        setting = self.setting
        is_open = len(action) == 2 and action[0] == "open"
        is_connect = len(action) == 3 and action[0] == "connect"
        if not (is_open or is_connect):
            raise Foul(f"the actions are open FACILITY and connect CLIENT FACILITY, not {action}")
        facility = check_index(action[-1], len(setting.opening), "facility")
        if is_open:
            if self.opened.add(facility):
                self.cost += setting.opening[facility]
            return
        client = check_index(action[1], setting.clients, "client")
        if facility not in setting.reach[client]:
            raise Foul(f"client {client} has no edge to facility {facility}")
        if self.connected.add((client, facility)):
            self.cost += setting.reach[client][facility]

    def serves(self, client: int) -> bool:
        reach = self.setting.reach[client]
        return any(f in self.opened and (client, f) in self.connected for f in reach)

    def settle(self) -> None:
        if self.started and not self.serves(self.request.client):
            raise Foul(
                f"client {self.request.client} has no bought edge to an open facility",
                "request never served",
            )

    def position(self) -> Position:
        return self.opened.frozen(), self.connected.frozen()

    def clone(self) -> Self:
        twin = super().clone()
        twin.opened, twin.connected = self.opened.copy(), self.connected.copy()
        return twin

    @staticmethod
    def describe(action: Action) -> str:
        return f"open {action[1]}" if action[0] == "open" else f"connect {action[1]} to {action[2]}"
