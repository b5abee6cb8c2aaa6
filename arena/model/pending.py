"""A request that has arrived and waits, and the delay that it accumulates."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from arena.base.numbers import ZERO, Number
from arena.model.delays import Delay


class Pending(NamedTuple):
    """A request of a timed problem that has arrived.

    Attributes:
        id: Its index in the input, from 0.
        t: Its arrival time.
        at: Its point.
        delay: Its delay function, which applies only if it has no deadline.
        deadline: The time by which it must be served, or None.
    """

    id: int
    t: Number
    at: int
    delay: Delay
    deadline: Number | None

    def __deepcopy__(self, memo: dict[int, Any]) -> "Pending":
        return self

    def __hash__(self) -> int:
        # The hash of None differs between processes, and so would the order of a set of requests.
        return hash(self[:3])


def gathered(request: Pending, time: Number) -> Number:
    """Return the delay cost that a request has accumulated by `time`. With a deadline it is 0."""
    return request.delay.cost(time - request.t) if request.deadline is None else ZERO


def time_of_sum(requests: Sequence[Pending], total: Number, now: Number) -> Number:
    """Return the first time from `now` at which the delays sum to `total` or a deadline is due."""
    deadlines = [max(now, request.deadline) for request in requests if request.deadline is not None]
    delayed = [request for request in requests if request.deadline is None]
    if not delayed and total > 0:
        return min(deadlines)
    # The sum is linear between two corners, so solve for it on one piece after another.
    corners = sorted({q.t + wait for q in delayed for wait, _ in q.delay.corners})
    future_corners = [corner for corner in corners if corner > now]
    time = now
    for piece_end in [*future_corners, None]:
        missing = total - sum((gathered(request, time) for request in delayed), ZERO)
        slope = sum((request.delay.slope(time - request.t) for request in delayed), ZERO)
        if missing <= 0:
            return time
        if slope and (piece_end is None or time + missing / slope <= piece_end):
            return min([time + missing / slope, *deadlines])
        if piece_end is not None:
            time = piece_end
    return min(deadlines)
