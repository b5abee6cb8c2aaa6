"""Hiding future delay from the algorithm in non-clairvoyant settings.

A clairvoyant algorithm learns a request's delay function or deadline on arrival. A non-clairvoyant
one sees only the delay accumulated so far, and whether the deadline has come.
"""

from dataclasses import dataclass, field
from typing import Any, NoReturn

from arena.base.errors import Unsupported
from arena.base.fields import Field
from arena.base.numbers import Number
from arena.model.pending import Pending


def read_clairvoyance(setting: Field) -> bool:
    """Read the key `clairvoyant` of a setting. It defaults to true."""
    return setting["clairvoyant"].flag() if "clairvoyant" in setting else True


def require_clairvoyance(setting: Any, algorithm: str) -> None:
    """Raise `Unsupported`, naming the algorithm, unless the setting is clairvoyant."""
    if not setting.clairvoyant:
        raise Unsupported(f"{algorithm} looks at future delay, so it needs a clairvoyant setting")


def clairvoyance_json(clairvoyant: bool) -> dict[str, Any]:
    """Return the key `clairvoyant` for a setting's JSON, or nothing if it has its default."""
    return {} if clairvoyant else {"clairvoyant": False}


@dataclass(frozen=True)
class HiddenDelay:
    """Stands in for a `Pending` request. Reading its `delay` or `deadline` raises `Unsupported`."""

    id: int
    t: Number
    at: int
    _request: Pending = field(repr=False, compare=False)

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
        return self._request


def revealed(request: Pending | HiddenDelay) -> Pending:
    """Return the full request, with its delay function. Algorithms must not call this."""
    return request._request if isinstance(request, HiddenDelay) else request
