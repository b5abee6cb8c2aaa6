"""Finding the first time at which some set of requests has as much delay as its service costs."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import NamedTuple

from arena.base.numbers import ZERO, Number
from arena.model.pending import Pending


class Gain(NamedTuple):
    """The delay of a set of requests minus the cost of serving it, and its rate of increase.

    Gains compare by value and then by slope, so `max` picks the one that is larger just afterwards.
    """

    value: Number
    slope: Number = ZERO

    def plus(self, other: "Gain") -> "Gain":
        # This is the innermost step, and calling `Gain(...)` would double its time.
        return tuple.__new__(Gain, (self[0] + other[0], self[1] + other[1]))


NOTHING = Gain(ZERO)  # The gain of the empty set.

# Maps the delay of each request, by id, to the largest gain of any set of the requests.
Surplus = Callable[[dict[int, Gain]], Gain]


def first_saturation(surplus: Surplus, requests: Sequence[Pending], now: Number) -> Number:
    """Return the first time from `now` on at which the surplus reaches 0 or a deadline is due."""
    delayed = [request for request in requests if request.deadline is None]
    due = [request.deadline for request in requests if request.deadline is not None]
    if not delayed:
        return min(due)

    def at(time: Number, piece: Number) -> Gain:
        """Return the surplus at `time`, with the slopes that hold just after time `piece`."""
        delays = dict.fromkeys([q.id for q in requests], NOTHING) if due else {}
        for q in delayed:
            delays[q.id] = Gain(q.delay.cost(time - q.t), q.delay.slope(piece - q.t))
        return surplus(delays)

    if (gain := at(now, now)).value >= ZERO:
        return now
    # Find the two consecutive corners of the delay functions between which the surplus reaches 0.
    corners = {q.t + wait for q in delayed for wait, _ in q.delay.corners}
    breakpoints = sorted(time for time in corners if time > now)
    reached = bisect_left(breakpoints, True, key=lambda time: at(time, time).value >= ZERO)
    # Between two corners the surplus is a maximum of lines. Each line's zero lies at or after the
    # surplus's zero, so Newton's method reaches that exactly, in finitely many steps.
    piece = breakpoints[reached - 1] if reached else now
    time = breakpoints[reached] if reached < len(breakpoints) else piece
    if breakpoints:
        gain = at(time, piece)
    while gain.value < ZERO:
        if gain.slope:
            time -= gain.value / gain.slope
        else:  # The surplus is flat here, so look about twice as far ahead.
            time += time - piece + 1
        gain = at(time, piece)
    while gain.value > ZERO:
        time -= gain.value / gain.slope
        gain = at(time, piece)
    return min([time, *due])
