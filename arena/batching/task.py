"""Facility location and aggregation as one task: buy items at times, and assign requests."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from arena.numbers import ZERO, Number
from arena.timed import TimedRequest


class Item(NamedTuple):
    """A site or an edge. It can be bought only together with the item `above` it."""

    price: Number
    above: int | None = None


class Choice(NamedTuple):
    """How one request is served: by this item, bought at this time."""

    item: int
    time: Number


@dataclass(frozen=True)
class Task:
    """`ways(point)` maps the items that can serve a point to the cost of the connection.

    With `late`, a request may also use what was bought before it came, at that rate for the time
    between. Some optimal solution buys only at arrival times, as an earlier purchase or a later one
    is otherwise as good.
    """

    requests: Sequence[TimedRequest]
    items: dict[int, Item]
    ways: Callable[[int], dict[int, Number]]
    late: Number | None = None

    def chain(self, item: int | None) -> list[int]:
        """The item, and all that it needs."""
        needed = []
        while item is not None:
            needed.append(item)
            item = self.items[item].above
        return needed

    def alone(self, point: int) -> tuple[Number, int]:
        """The cost and the item of serving a point by itself. No request ever pays more."""
        return min(
            (sum((self.items[needed].price for needed in self.chain(item)), way), item)
            for item, way in self.ways(point).items()
        )

    def waiting(self, request: TimedRequest, time: Number) -> Number | None:
        """What it costs the request to use a purchase of this time, or None if it cannot."""
        if time < request.t:
            return None if self.late is None else self.late * (request.t - time)
        if request.deadline is None:
            return request.delay.cost(time - request.t)
        return ZERO if time <= request.deadline else None
