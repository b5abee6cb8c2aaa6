"""The rules of set cover. Each set is paid once."""

from typing import Self

from arena.model import view
from arena.model.referee import Action, Foul, Referee, check_index, plain
from arena.problems.set_cover.model import Request, Setting
from arena.toolkit.covering.tables import Basket


class View(view.View):
    _referee: "CoverReferee"

    @property
    def setting(self) -> Setting:
        return self._referee.setting

    @property
    def request(self) -> Request:
        return self._referee.request

    @property
    def bought(self) -> frozenset[int]:
        """The numbers of the bought sets."""
        return self._referee.position()

    def covers(self, element: int) -> bool:
        return self._referee.covers(element)

    def buy(self, set: int) -> None:
        """Buy the set with this number."""
        self._game.act(("buy", plain(set)))


class Algorithm(view.Algorithm):
    """`on_event` is called for each request, repeats too. Afterwards it must be covered."""


class CoverReferee(Referee):
    view = View
    setting: Setting
    request: Request

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.bought: Basket[int] = Basket()
        self.started = False

    def arrive(self, request: Request) -> bool:
        self.request, self.started = request, True
        return True

    def apply(self, action: Action) -> None:
        if len(action) != 2 or action[0] != "buy":
            raise Foul(f"the only action is buy SET, not {action}")
        if self.bought.add(number := check_index(action[1], len(self.setting.sets), "set")):
            self.cost += self.setting.sets[number].cost

    def covers(self, element: int) -> bool:
        return any(number in self.bought for number in self.setting.holding[element])

    def settle(self) -> None:
        if self.started and not self.covers(self.request.element):
            raise Foul(
                f"no bought set holds element {self.request.element}", "request never served"
            )

    def position(self) -> frozenset[int]:
        return self.bought.frozen()

    def clone(self) -> Self:
        twin = super().clone()
        twin.bought = self.bought.copy()
        return twin
