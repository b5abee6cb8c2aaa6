"""A complete problem in one file: ski rental.

On each day with snow, the algorithm needs skis. It can rent them for 1, or buy them once for a
price B. It does not know how many days with snow will follow.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from arena import toolkit
from arena.toolkit import Act, Field, Foul, Plan, Source


class Day(NamedTuple):
    """A request: one day, with or without snow."""

    snow: bool

    def to_json(self) -> dict[str, Any]:
        return {"snow": self.snow}


@dataclass(frozen=True)
class Shop(toolkit.Setting):
    """The setting: the price of buying skis. A bound can refer to it as `B`."""

    price: int

    sizes_for_bounds = {"B": lambda shop, days: shop.price}

    @classmethod
    def read(cls, data: Field) -> Self:
        return cls(data.only("price")["price"].whole(1))

    def to_json(self) -> dict[str, Any]:
        return {"price": self.price}

    def read_request(self, data: Field) -> Day:
        return Day(data.only("snow")["snow"].flag())


class View(toolkit.View):
    """What the algorithm can see and do."""

    @property
    def price(self) -> int:
        return int(self._referee.setting.price)

    def rent(self) -> None:
        self._game.act(("rent",))

    def buy(self) -> None:
        self._game.act(("buy",))


class Algorithm(toolkit.Algorithm):
    """`on_event` is called on each day with snow, until the skis are bought."""


class Referee(toolkit.Referee):
    """The rules: a day with snow needs an action, unless the skis are owned already."""

    view = View
    owned = False  # Whether the skis have been bought.
    needed = False  # Whether today still needs an action.

    def arrive(self, request: Day) -> bool:
        self.needed = request.snow and not self.owned
        return self.needed

    def apply(self, action: tuple[Any, ...]) -> None:
        if action == ("rent",):
            self.cost += 1
        elif action == ("buy",):
            self.cost += self.setting.price
            self.owned = True
        else:
            raise Foul(f"the actions are rent and buy, not {action}")
        self.needed = False

    def settle(self) -> None:
        if self.needed:
            raise Foul("there is snow, and no skis", "request never served")

    def position(self) -> bool:
        return self.owned


def solve(shop: Shop, days: Sequence[Day]) -> Plan:
    """The offline optimum: buy on the first day with snow if that pays off, or always rent."""
    snowy = [number for number, day in enumerate(days, 1) if day.snow]
    if len(snowy) >= shop.price:
        return Plan([Act(snowy[0], None, ("buy",))])
    return Plan([Act(number, None, ("rent",)) for number in snowy])


class Weather(toolkit.Moves):
    """The adversary's moves: 0 is sun and 1 is snow. It sees the probability of owning skis."""

    count = 2
    usual_horizon = 12
    prompt = "snow or sun"

    def choose(self, action: int) -> Day:
        return Day(action == 1)

    def encode(self, request: Day) -> list[int]:
        return [int(request.snow)]

    def observe(self, distribution: Mapping[Any, Any], requests: Sequence[Day]) -> list[float]:
        return [float(distribution.get(True, 0))]

    def render(self, distribution: Mapping[Any, Any]) -> str:
        return f"bought with probability {distribution.get(True, 0)}"

    def parse(self, words: list[Any]) -> dict[str, Any]:
        return {"snow": words == ["snow"]}


def regular_setting(*, price: object = 5) -> Shop:
    """Build the setting for `--set price=...`."""
    return Shop(Field(price, "price").whole(1))


def draw_setting(source: Source, *, price: object = None) -> Shop:
    """Draw a setting for the fuzzer and the search. The price varies unless the user fixes it."""
    return regular_setting(price=source.integer(1, 8) if price is None else price)


def draw_requests(source: Source, shop: Shop, most: int) -> list[Day]:
    """Draw at most `most` days. About three in four have snow."""
    return source.many(lambda source: Day(source.integer(0, 3) < 3), 0, most)


PROBLEM = toolkit.Problem(
    name="ski-rental",
    summary="On each day with snow, rent skis for 1, or buy them for ever.",
    setting=Shop,
    algorithm=Algorithm,
    referee=Referee,
    moves=Weather,
    solve=solve,
    regular_setting=regular_setting,
    draw_setting=draw_setting,
    draw_requests=draw_requests,
    fuzz_requests=12,
    default_algorithm="break-even",
)


class BreakEven(Algorithm):
    """Buy on the day when renting would reach the price. It pays at most (2 - 1/B) OPT."""

    days = 0

    def on_event(self, view: View) -> None:
        self.days += 1
        if self.days == view.price:
            view.buy()
        else:
            view.rent()
