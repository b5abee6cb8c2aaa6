"""The rules of non-metric facility location. Each facility and each edge is paid once."""

from typing import Self

from arena.model import view
from arena.model.referee import Action, Foul, Referee, check_index, plain
from arena.problems.nonmetric_facility.model import Request, Setting
from arena.toolkit.covering.tables import Basket

# The open facilities, and the bought edges as pairs of a client and a facility.
Position = tuple[frozenset[int], frozenset[tuple[int, int]]]


class View(view.View):
    _referee: "NonmetricReferee"

    @property
    def setting(self) -> Setting:
        return self._referee.setting

    @property
    def request(self) -> Request:
        return self._referee.request

    @property
    def opened(self) -> frozenset[int]:
        return self._referee.opened.frozen()

    def is_connected(self, client: int, facility: int) -> bool:
        """Whether this edge is bought."""
        return (client, facility) in self._referee.connected

    def is_served(self, client: int) -> bool:
        """Whether a bought edge leads from the client to an open facility."""
        return self._referee.serves(client)

    def open(self, facility: int) -> None:
        self._game.act(("open", plain(facility)))

    def connect(self, client: int, facility: int) -> None:
        """Buy this edge. The client need not have come, nor the facility be open."""
        self._game.act(("connect", plain(client), plain(facility)))


class Algorithm(view.Algorithm):
    """`on_event` is called for each request, repeats too. Afterwards its client must be served."""


class NonmetricReferee(Referee):
    view = View
    setting: Setting
    request: Request

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.opened: Basket[int] = Basket()
        self.connected: Basket[tuple[int, int]] = Basket()
        self.started = False

    def arrive(self, request: Request) -> bool:
        self.request, self.started = request, True
        return True

    def apply(self, action: Action) -> None:
        setting = self.setting
        if (*action[:1], len(action)) not in (("open", 2), ("connect", 3)):
            raise Foul(f"the actions are open FACILITY and connect CLIENT FACILITY, not {action}")
        facility = check_index(action[-1], len(setting.opening), "facility")
        if action[0] == "open":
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
