"""Settings that are not clairvoyant: a request shows only the delay that it has gathered."""

from dataclasses import dataclass, field
from typing import Any, NoReturn

from arena.base.errors import Unsupported
from arena.base.fields import Field
from arena.base.numbers import Number
from arena.model.pending import Pending


def read_clairvoyance(setting: Field) -> bool:
    return setting["clairvoyant"].flag() if "clairvoyant" in setting else True


def require_clairvoyance(setting: Any, algorithm: str) -> None:
    if not setting.clairvoyant:
        raise Unsupported(f"{algorithm} looks at future delay, so it needs a clairvoyant setting")


def clairvoyance_json(clairvoyant: bool) -> dict[str, Any]:
    return {} if clairvoyant else {"clairvoyant": False}


@dataclass(frozen=True)
class HiddenDelay:
    """A request that has arrived, without its delay function or its deadline."""

    id: int
    t: Number
    at: int
    _whole: Pending = field(repr=False, compare=False)

    @property
    def delay(self) -> NoReturn:
        raise Unsupported(
            "the setting is not clairvoyant, but the algorithm reads a request's delay function "
            "or deadline; it may use view.gathered, view.is_due and view.wake_when"
        )

    deadline = delay

    def __deepcopy__(self, memo: dict[int, Any]) -> "HiddenDelay":
        return self

    def _frozen(self, seen: object) -> Pending:
        return self._whole


def revealed(request: Pending | HiddenDelay) -> Pending:
    """For the arena's own side of a view."""
    return request._whole if isinstance(request, HiddenDelay) else request
