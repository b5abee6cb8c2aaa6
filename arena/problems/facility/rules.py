"""The rules of facility location. A facility exists only at the instant when it opens."""

from collections.abc import Hashable, Sequence
from typing import Self

from arena.base.numbers import ZERO, Number
from arena.model import view
from arena.model.pending import Pending
from arena.model.referee import Action, Foul, check_index, plain
from arena.model.timed import TimedReferee, TimedView
from arena.problems.facility.model import Setting


class View(TimedView):
    _referee: "FacilityReferee"

    @property
    def setting(self) -> Setting:
        return self._referee.setting

    @property
    def facilities(self) -> dict[int, Number]:
        """Where requests can connect now, and when each point last opened."""
        return dict(self._referee.opened)

    def dist(self, a: int, b: int) -> Number:
        return self._referee.setting.metric.dist(a, b)

    def open(self, point: int) -> None:
        """Open a facility and pay its price, even if one is open there."""
        self._game.act(("open", plain(point)))

    def connect(self, request: Pending | int, point: int) -> None:
        """Serve a pending request, or the one with this id, from the facility at this point."""
        self._game.act(("connect", plain(getattr(request, "id", request)), plain(point)))


class Algorithm(view.Algorithm):
    """`on_event` is called once for the arrivals of an instant, and at each timer and deadline."""


class FacilityReferee(TimedReferee):
    view = View
    setting: Setting

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.opened: dict[int, Number] = {}

    def advance(self, time: Number) -> None:
        self.close_before(time)
        super().advance(time)

    def close_before(self, time: Number) -> None:
        if self.opened and time > self.now:
            self.opened = {}

    def lateness(self, point: int) -> Number:
        """What a connection costs beyond its distance and the request's own waiting."""
        return ZERO

    def apply(self, action: Action) -> None:
        metric = self.setting.metric
        match action:
            case ("open", point):
                price = self.setting.price(check_index(point, metric.n, "point"))
                if price is None:
                    raise Foul(f"no facility may open at point {point}")
                self.cost += price
                self.opened[point] = self.now
            case ("connect", number, point):
                request = self.waiting(number)
                if check_index(point, metric.n, "point") not in self.opened:
                    raise Foul(
                        f"it connected request {number} to point {point}, where none is open"
                    )
                self.cost += metric.dist(request.at, point) + self.lateness(point)
                self.release(request)
            case _:
                raise Foul(f"the actions are open POINT and connect REQUEST POINT, not {action}")

    def key(self) -> Hashable:
        return super().key(), frozenset(self.opened.items())

    def clone(self) -> Self:
        twin = super().clone()
        twin.opened = dict(self.opened)
        return twin

    def describe_effect(self, action: Action, served: Sequence[int]) -> str:
        return ""  # The action itself names the requests that it serves.

    @staticmethod
    def describe(action: Action) -> str:
        return (
            f"open {action[1]}" if action[0] == "open" else f"connect #{action[1]} to {action[2]}"
        )
