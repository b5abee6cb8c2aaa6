"""Delay functions: what it costs to keep a request waiting."""

from dataclasses import dataclass
from typing import Any

from arena.base.errors import quote
from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number, text
from arena.base.states import Shared


@dataclass(frozen=True)
class Delay(Shared):
    """A non-decreasing, piecewise linear function from waiting time to cost.

    Attributes:
        rate: The slope after the last corner.
        corners: The breakpoints `(wait, cost)` that follow (0, 0), in order of waiting time.

    Examples:
        >>> print(Delay(Number(2), ((Number(1), Number(5)),)).cost(Number(3)))
        9
    """

    rate: Number = ONE
    corners: tuple[tuple[Number, Number], ...] = ()

    def cost(self, wait: Number) -> Number:
        """Return the total cost of waiting for this long."""
        if not self.corners:
            return self.rate * wait
        since, paid = ZERO, ZERO
        for until, due in self.corners:
            if wait <= until:
                return paid + (due - paid) * (wait - since) / (until - since)
            since, paid = until, due
        return paid + self.rate * (wait - since)

    def wait_for(self, cost: Number) -> Number:
        """Return the shortest waiting time that costs this much."""
        since, paid = ZERO, ZERO
        for until, due in self.corners:
            if paid < cost <= due:
                return since + (until - since) * (cost - paid) / (due - paid)
            since, paid = until, due
        return since + (cost - paid) / self.rate if cost > 0 else ZERO

    def slope(self, wait: Number) -> Number:
        """Return the slope just after this waiting time: the right derivative."""
        since, paid = ZERO, ZERO
        for until, due in self.corners:
            if wait < until:
                return (due - paid) / (until - since)
            since, paid = until, due
        return self.rate

    def scaled(self, factor: Number) -> "Delay":
        """Return the function with every cost multiplied by `factor`."""
        return Delay(
            self.rate * factor, tuple((wait, cost * factor) for wait, cost in self.corners)
        )

    @classmethod
    def read(cls, request: Field) -> "Delay":
        """Read the function from the keys `rate` and `delay` of a request's JSON."""
        if "rate" not in request and "delay" not in request:
            return LINEAR
        corners = [(ZERO, ZERO)]
        listed = request["delay"].items() if "delay" in request else []
        for corner in listed:
            wait, cost = corner.items(length=2)
            if wait.number() <= corners[-1][0]:
                last = quote(corners[-1][0])
                raise wait.error(f"waits must rise strictly, and the last was {last}")
            corners.append((wait.number(), cost.number(least=corners[-1][1])))
        return cls(request["rate"].number(above=0), tuple(corners[1:]))

    def to_json(self) -> dict[str, Any]:
        """Return the keys that `read` reads. The default function needs none."""
        if self.corners:
            corners = [[text(wait), text(cost)] for wait, cost in self.corners]
            return {"delay": corners, "rate": text(self.rate)}
        return {} if self.rate == 1 else {"rate": text(self.rate)}


LINEAR = Delay()

# The values of the option `waiting`, which says how generated requests pay for waiting. "any" mixes
# deadlines and delay functions in one input. With "either", each input has only one of the two.
WAITING = ("linear", "deadline", "delay", "any", "either")
