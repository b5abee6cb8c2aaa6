"""Facility location and aggregation as one task: buy items at times, and assign requests."""

from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import dataclass, field
from typing import NamedTuple

from arena.base.numbers import ZERO, Number
from arena.model.timed import TimedRequest


class Item(NamedTuple):
    """A site or an edge. It can be bought only together with the item `above` it."""

    price: Number
    above: int | None = None


class Choice(NamedTuple):
    """How one request is served: by this item, bought at this time."""

    item: int
    time: Number


# For each request, some of the ways to serve it.
Options = list[list[Choice]]


@dataclass(frozen=True)
class GroupingInstance:
    """`ways(point)` maps the items that can serve a point to the cost of the connection.

    With `late`, a request may also use what was bought before it came, at that rate for the time
    between. Some optimal solution buys only at arrival times, as an earlier purchase or a later one
    is otherwise as good.
    """

    requests: Sequence[TimedRequest]
    items: dict[int, Item]
    ways: Callable[[int], dict[int, Number]]
    late: Number | None = None
    # What `alone` has worked out. Tasks on other requests may share it.
    known: dict[int, tuple[Number, int]] = field(default_factory=dict, compare=False)

    def times(self) -> list[Number]:
        """When it may pay to buy. Where coming late is free, everything is bought at the start."""
        times = sorted({request.t for request in self.requests})
        return times[:1] if self.late == 0 else times

    def chain(self, item: int | None) -> list[int]:
        """The item, and all that it needs."""
        needed = []
        while item is not None:
            needed.append(item)
            item = self.items[item].above
        return needed

    def alone(self, point: int) -> tuple[Number, int]:
        """The cost and the item of serving a point by itself. No request ever pays more."""
        if point not in self.known:
            self.known[point] = min(
                (sum((self.items[needed].price for needed in self.chain(item)), way), item)
                for item, way in self.ways(point).items()
            )
        return self.known[point]

    def each_alone(self) -> list[Choice]:
        return [Choice(self.alone(request.at)[1], request.t) for request in self.requests]

    def purchases(self, choices: Iterable[Choice]) -> set[Choice]:
        return {Choice(needed, time) for item, time in choices for needed in self.chain(item)}

    def cost(self, choices: Sequence[Choice], paid: Set[Choice] = frozenset()) -> Number:
        """Of a solution, but for the purchases that are `paid` already."""
        prices = (self.items[item].price for item, _ in self.purchases(choices) - paid)
        return sum(map(self.serving, self.requests, choices), sum(prices, ZERO))

    def serving(self, request: TimedRequest, choice: Choice) -> Number:
        """The way and the waiting of a choice that is open to the request."""
        return self.ways(request.at)[choice.item] + (self.waiting(request, choice.time) or ZERO)

    def waiting(self, request: TimedRequest, time: Number) -> Number | None:
        """What it costs the request to use a purchase of this time, or None if it cannot."""
        if time < request.t:
            return None if self.late is None else self.late * (request.t - time)
        if request.deadline is None:
            return request.delay.cost(time - request.t)
        return ZERO if time <= request.deadline else None
