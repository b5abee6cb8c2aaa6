"""A request that has arrived and waits, and the delay that it accumulates."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from arena.base.numbers import ZERO, Number
from arena.model.delays import Delay


class Pending(NamedTuple):
    """A request that has arrived. Its `id` is its place in the input, from 0."""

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
    return request.delay.cost(time - request.t) if request.deadline is None else ZERO


def time_of_sum(requests: Sequence[Pending], total: Number, now: Number) -> Number:
    """The first time from now on at which the delays add up to `total`, or a deadline is due."""
    due = [max(now, request.deadline) for request in requests if request.deadline is not None]
    delayed = [request for request in requests if request.deadline is None]
    if not delayed and total > 0:
        return min(due)
    corners = sorted({q.t + wait for q in delayed for wait, _ in q.delay.corners})
    time = now
    for corner in [*(corner for corner in corners if corner > now), None]:
        missing = total - sum((gathered(request, time) for request in delayed), ZERO)
        slope = sum((request.delay.slope(time - request.t) for request in delayed), ZERO)
        if missing <= 0:
            return time
        if slope and (corner is None or time + missing / slope <= corner):
            return min([time + missing / slope, *due])
        time = time if corner is None else corner
    return min(due)
