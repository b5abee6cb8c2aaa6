"""The referee: it checks each action, charges it, and alone keeps the score."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

from arena.base.errors import quote
from arena.base.numbers import ZERO, Number, text
from arena.base.states import shallow
from arena.model.view import View

# A verb and its arguments, all plain JSON: ("move", 0, 3).
Action = tuple[Any, ...]

FaultKind = Literal[
    "illegal action",
    "missed deadline",
    "request never served",
    "timer in the past",
    "endless timers",
    "exception",
    "hang",
]


class Foul(Exception):
    """Raised by a referee when the rules are broken."""

    def __init__(self, cause: str, kind: FaultKind = "illegal action") -> None:
        super().__init__(cause)
        self.kind = kind


@dataclass(frozen=True)
class Fault:
    """The verdict on a run that broke the rules.

    TextTable count from 1. A step is a request, or in a timed problem a call of the algorithm.
    """

    kind: FaultKind
    step: int
    time: Number | None
    cause: str

    def __str__(self) -> str:
        when = "" if self.time is None else f" (time {quote(self.time)})"
        return f"{self.kind} at step {self.step}{when}: {self.cause}"

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.kind, "step": self.step, "t": text(self.time), "cause": self.cause}


class Referee(ABC):
    """The rules of one problem, and the state of one solution under them."""

    view: ClassVar[type[View]]
    timed: ClassVar[bool] = False

    def __init__(self, setting: Any) -> None:
        self.setting = setting
        self.cost = ZERO

    @abstractmethod
    def arrive(self, request: Any) -> bool:
        """Take in a request, and say whether the algorithm hears of it."""

    @abstractmethod
    def apply(self, action: Action) -> None:
        """Carry out the action and charge it, or raise Foul."""

    @abstractmethod
    def settle(self) -> None:
        """Raise Foul if a request is left unserved."""

    @abstractmethod
    def position(self) -> Hashable:
        """What an adversary can see of the solution."""

    def key(self) -> Hashable:
        """Everything that the future depends on. The cost so far is no part of it."""
        return self.position()

    def clone(self) -> Self:
        """A referee with mutable parts must extend this."""
        return shallow(self)

    def describe_effect(self, action: Action, served: Sequence[int]) -> str:
        """What an action has changed, in a few words for a report. It is called after `apply`."""
        return ""

    @staticmethod
    def describe(action: Action) -> str:
        return " ".join(map(str, action))


def plain(value: Any) -> int | str:
    """An argument of an action as JSON. What is no integer becomes text, which is refused."""
    if type(value) is int:
        return value
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        return repr(value)[:60]
    return operator.index(value)


def check_index(value: object, count: int, what: str) -> int:
    if type(value) is not int or not 0 <= value < count:
        raise Foul(f"{value} is not a {what}: they are the integers 0 to {count - 1}")
    return value
