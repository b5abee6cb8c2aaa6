"""Programs for requests that carry times, where each round of a loop comes later than the last.

Such requests never repeat exactly. So the program holds `Beat`s, which state no absolute time.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from arena.base.numbers import ZERO, Number


class Beat(NamedTuple):
    """A request that is moved to time 0, and the time from it to the next request."""

    request: Any
    pause: Number


def have_times(requests: Sequence[Any]) -> bool:
    """Whether the requests carry an arrival time `t`."""
    return bool(requests) and "t" in getattr(requests[0], "_fields", ())


def shifted(request: Any, shift: Number) -> Any:
    """The same request, with its arrival and any deadline later by `shift`."""
    if getattr(request, "deadline", None) is None:
        return request._replace(t=request.t + shift)
    return request._replace(t=request.t + shift, deadline=request.deadline + shift)


def without_times(requests: Sequence[Any]) -> Sequence[Any]:
    """A `Beat` for each request, ready for folding. Requests without times stay as they are."""
    if not have_times(requests):
        return requests
    beats = [Beat(shifted(one, -one.t), later.t - one.t) for one, later in pairwise(requests)]
    # The last pause is free to choose. Copying an earlier one lets it complete a loop's last round.
    last = shifted(requests[-1], -requests[-1].t)
    alike = (beat for beat in reversed(beats) if beat.request == last)
    return [*beats, next(alike, Beat(last, ZERO))]


def with_times(beats: Iterable[Beat], start: Number) -> list[Any]:
    """The requests that the beats make, if the first one arrives at `start`."""
    requests, now = [], start
    for beat in beats:
        requests.append(shifted(beat.request, now))
        now += beat.pause
    return requests
