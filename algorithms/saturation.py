"""Forwarding time: when does some set of pending requests first have as much delay as it costs?"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import NamedTuple

from arena.numbers import ZERO, Number
from arena.timed import Pending


class Gain(NamedTuple):
    """Delay less cost for one set of requests, and how fast that rises. `max` picks the better."""

    value: Number
    slope: Number = ZERO

    def plus(self, other: "Gain") -> "Gain":
        return Gain(self.value + other.value, self.slope + other.slope)


NOTHING = Gain(ZERO)

# The best gain, given the delay of each request.
Surplus = Callable[[dict[int, Gain]], Gain]


def first_saturation(surplus: Surplus, requests: Sequence[Pending], now: Number) -> Number:
    """The first time from now on at which the surplus reaches 0, or a deadline is due."""
    delayed = [request for request in requests if request.deadline is None]
    due = [request.deadline for request in requests if request.deadline is not None]
    if not delayed:
        return min(due)

    def at(time: Number, piece: Number) -> Gain:
        """The slopes are those just after `piece`."""
        delays = {q.id: Gain(q.delay.cost(time - q.t), q.delay.slope(piece - q.t)) for q in delayed}
        return surplus({q.id: NOTHING for q in requests} | delays)

    corners = {q.t + wait for q in delayed for wait, _ in q.delay.corners if q.t + wait > now}
    marks = [now, *sorted(corners)]
    reached = bisect_left(marks, True, key=lambda time: at(time, time).value >= 0)
    if not reached:
        return now
    # Between two corners the surplus is a maximum of lines. Each line's zero lies at or after the
    # true one, so Newton's method ends there exactly.
    piece = marks[reached - 1]
    if reached < len(marks):
        time = marks[reached]
    else:
        time = piece
        while (gain := at(time, piece)).value < 0:
            time += -gain.value / gain.slope if gain.slope else time - piece + 1
    while (gain := at(time, piece)).value > 0:
        time -= gain.value / gain.slope
    return min([time, *due])
