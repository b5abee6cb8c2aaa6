"""Settings that are not clairvoyant: a request shows only the delay that it has gathered."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NoReturn

from arena.base.errors import Unsupported
from arena.base.fields import Field
from arena.base.numbers import ZERO, Number

if TYPE_CHECKING:
    from arena.model.timed import Pending


def read_clairvoyance(setting: Field) -> bool:
    return setting["clairvoyant"].flag() if "clairvoyant" in setting else True


def require_clairvoyance(setting: Any, algorithm: str) -> None:
    if not setting.clairvoyant:
        raise Unsupported(f"{algorithm} looks at future delay, so it needs a clairvoyant setting")


def clairvoyance_json(clairvoyant: bool) -> dict[str, Any]:
    return {} if clairvoyant else {"clairvoyant": False}


@dataclass(frozen=True)
class Veiled:
    """A request that has arrived, without its delay function or its deadline."""

    id: int
    t: Number
    at: int
    _whole: "Pending" = field(repr=False, compare=False)

    @property
    def delay(self) -> NoReturn:
        raise Unsupported(
            "the setting is not clairvoyant, but the algorithm reads a request's delay function "
            "or deadline; it may use view.gathered, view.is_due and view.wake_when"
        )

    deadline = delay

    def __deepcopy__(self, memo: dict[int, Any]) -> "Veiled":
        return self

    def _frozen(self, seen: object) -> "Pending":
        return self._whole


def unveiled(request: "Pending | Veiled") -> "Pending":
    """For the arena's own side of a view."""
    return request._whole if isinstance(request, Veiled) else request


def gathered(request: "Pending", time: Number) -> Number:
    return request.delay.cost(time - request.t) if request.deadline is None else ZERO


def time_of_sum(requests: Sequence["Pending"], total: Number, now: Number) -> Number:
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
