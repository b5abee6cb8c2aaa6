"""Facility location and aggregation as one problem: buy items at times, and assign requests.

A purchase is an item bought at a time. Each request is assigned to one purchase, and pays for its
connection to the item and for its waiting. Each purchase is paid once, however many requests use
it.
"""

from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import dataclass, field
from typing import NamedTuple

from arena.base.numbers import ZERO, Number
from arena.model.timed import TimedRequest


class Item(NamedTuple):
    """A facility site or a tree edge. It can be bought only together with its `parent` item."""

    price: Number
    parent: int | None = None


class Choice(NamedTuple):
    """A purchase, or the way one request is served: this item, bought at this time."""

    item: int
    time: Number


# For each request, the choices that are considered for it.
Options = list[list[Choice]]


@dataclass(frozen=True)
class GroupingInstance:
    """The requests, and the items that can serve them.

    Some optimal solution buys only at arrival times, since any other purchase can be moved earlier
    or later at no extra cost.

    Attributes:
        requests: The requests, in order of arrival.
        items: The items, by number.
        connections: For a point, maps each item that can serve it to the cost of the connection.
        late_rate: If not None, a request may also use a purchase made before it arrived, and pays
            at this rate for the time in between.
    """

    requests: Sequence[TimedRequest]
    items: dict[int, Item]
    connections: Callable[[int], dict[int, Number]]
    late_rate: Number | None = None
    # The results of `alone`. Instances that differ only in their requests may share it.
    alone_cache: dict[int, tuple[Number, int]] = field(default_factory=dict, compare=False)

    def times(self) -> list[Number]:
        """The times at which buying may pay. If lateness is free, only the first."""
        times = sorted({request.t for request in self.requests})
        return times[:1] if self.late_rate == 0 else times

    def with_ancestors(self, item: int | None) -> list[int]:
        """The item, and then all items that must be bought with it."""
        needed = []
        while item is not None:
            needed.append(item)
            item = self.items[item].parent
        return needed

    def alone(self, point: int) -> tuple[Number, int]:
        """The least cost of serving a request at this point alone, and the item.

        In an optimal solution, no request pays more than this for its connection and its waiting.
        """
        if point not in self.alone_cache:
            self.alone_cache[point] = min(
                (
                    sum(
                        (self.items[needed].price for needed in self.with_ancestors(item)),
                        connection,
                    ),
                    item,
                )
                for item, connection in self.connections(point).items()
            )
        return self.alone_cache[point]

    def each_alone(self) -> list[Choice]:
        """The solution that serves each request alone, on arrival."""
        return [Choice(self.alone(request.at)[1], request.t) for request in self.requests]

    def purchases(self, choices: Iterable[Choice]) -> set[Choice]:
        """All purchases that these choices need, including the ancestors."""
        return {
            Choice(needed, time) for item, time in choices for needed in self.with_ancestors(item)
        }

    def cost(self, choices: Sequence[Choice], paid: Set[Choice] = frozenset()) -> Number:
        """The cost of a solution, not counting the purchases in `paid`."""
        prices = (self.items[item].price for item, _ in self.purchases(choices) - paid)
        return sum(map(self.serving, self.requests, choices), sum(prices, ZERO))

    def serving(self, request: TimedRequest, choice: Choice) -> Number:
        """The request's connection and waiting cost. The choice must be feasible."""
        return self.connections(request.at)[choice.item] + (
            self.waiting(request, choice.time) or ZERO
        )

    def waiting(self, request: TimedRequest, time: Number) -> Number | None:
        """The request's cost for using a purchase at `time`, or None if it cannot."""
        if time < request.t:
            return None if self.late_rate is None else self.late_rate * (request.t - time)
        if request.deadline is None:
            return request.delay.cost(time - request.t)
        return ZERO if time <= request.deadline else None
