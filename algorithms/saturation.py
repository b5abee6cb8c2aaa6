"""Forwarding time: when does some set of pending requests first have as much delay as it costs?"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import NamedTuple

from arena.base.numbers import ZERO, Number
from arena.model.pending import Pending


class Gain(NamedTuple):
    """Delay less cost for one set of requests, and how fast that rises. `max` picks the better."""

    value: Number
    slope: Number = ZERO

    def plus(self, other: "Gain") -> "Gain":
        # The class's own constructor would double the time of this, the innermost step.
        return tuple.__new__(Gain, (self[0] + other[0], self[1] + other[1]))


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
        delays = dict.fromkeys([q.id for q in requests], NOTHING) if due else {}
        for q in delayed:
            delays[q.id] = Gain(q.delay.cost(time - q.t), q.delay.slope(piece - q.t))
        return surplus(delays)

    if (gain := at(now, now)).value >= ZERO:
        return now
    marks = sorted({q.t + wait for q in delayed for wait, _ in q.delay.corners if q.t + wait > now})
    reached = bisect_left(marks, True, key=lambda time: at(time, time).value >= ZERO)
    # Between two corners the surplus is a maximum of lines. Each line's zero lies at or after the
    # true one, so Newton's method ends there exactly.
    piece = marks[reached - 1] if reached else now
    time = marks[reached] if reached < len(marks) else piece
    if marks:
        gain = at(time, piece)
    while gain.value < ZERO:
        time += -gain.value / gain.slope if gain.slope else time - piece + 1
        gain = at(time, piece)
    while gain.value > ZERO:
        time -= gain.value / gain.slope
        gain = at(time, piece)
    return min([time, *due])
