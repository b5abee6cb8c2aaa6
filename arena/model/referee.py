"""The referee, which validates each action and is the only code that computes costs."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Sequence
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
    """Raised by a referee when an algorithm or an offline solution breaks the rules.

    A foul ends the algorithm's run, and is reported as the `fault` of its result. It counts even if
    the algorithm catches the exception.

    Args:
        cause: What went wrong, for the author of the algorithm.
        kind: The category. A referee uses `"illegal action"`, `"request never served"` or
            `"missed deadline"`.

    Attributes:
        kind: The category.

    Examples:
        >>> from arena.toolkit import Foul
        >>> foul = Foul("there is snow, and no skis", "request never served")
        >>> print(f"{foul.kind}: {foul}")
        request never served: there is snow, and no skis
    """

    def __init__(self, cause: str, kind: FaultKind = "illegal action") -> None:
        super().__init__(cause)
        self.kind = kind


@dataclass(frozen=True)
class Fault:
    """The record of how a run broke the rules.

    Attributes:
        kind: The category, such as `"illegal action"` or `"hang"`.
        step: The step at which it happened, counted from 1. A step is a request, or in a timed
            problem a call of the algorithm.
        time: The time at which it happened, or None if the problem has no clock.
        cause: What went wrong.

    Examples:
        >>> import arena
        >>> class Idle(arena.problems.k_server.Algorithm):
        ...     def on_event(self, view):
        ...         pass
        >>> fault = arena.play("k-server", Idle, "cruel").fault
        >>> fault.kind, fault.step
        ('request never served', 1)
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
    """Enforces the rules of a problem, and tracks the state and the cost of one solution.

    For each request the arena calls `arrive`, then `apply` for each action taken, then `settle`.
    In a timed problem it calls `settle` only at the end of the input. The same class judges the
    online algorithm and replays the offline solution, and it must share no logic with either.

    Args:
        setting: The setting of the instance.

    Attributes:
        view: The class of the `View` through which an algorithm sees this referee.
        timed: Whether the problem has a clock, so that requests can wait.
        setting: The setting of the instance.
        cost: The total cost charged so far.

    Examples:
        >>> from arena.toolkit import Foul, Referee, View
        >>> class Rental(Referee):
        ...     view, needed = View, False
        ...     def arrive(self, request):
        ...         self.needed = request == "snow"
        ...         return self.needed
        ...     def apply(self, action):
        ...         if action != ("rent",):
        ...             raise Foul("the only action is rent")
        ...         self.cost, self.needed = self.cost + 1, False
        ...     def settle(self):
        ...         if self.needed:
        ...             raise Foul("there is snow, and no skis", "request never served")
        ...     def position(self):
        ...         return self.needed
        >>> referee = Rental(setting=None)
        >>> referee.arrive("snow")
        True
        >>> referee.apply(("rent",))
        >>> referee.settle()
        >>> print(referee.cost)
        1
    """

    view: ClassVar[type[View]]
    timed: ClassVar[bool] = False

    def __init__(self, setting: Any) -> None:
        self.setting = setting
        self.cost = ZERO

    @abstractmethod
    def arrive(self, request: Any) -> bool:
        """Register the arrival of a request.

        Args:
            request: The request.

        Returns:
            Whether to call the algorithm's `on_event` for it.
        """

    @abstractmethod
    def apply(self, action: Action) -> None:
        """Carry out an action, and add its cost to `cost`.

        Args:
            action: A verb and its arguments, all plain JSON values, such as `("move", 0, 3)`. It
                may come from a file, so validate every part.

        Raises:
            Foul: If the action is illegal.
        """

    @abstractmethod
    def settle(self) -> None:
        """Check that every request so far has been served.

        Raises:
            Foul: If a request is left unserved.
        """

    @abstractmethod
    def position(self) -> Hashable:
        """Return the part of the state that an adversary can see.

        Returns:
            A hashable value, such as the points of the servers.
        """

    def _turns(self, requests: Iterable[Any], view: Any) -> Iterator[bool]:
        """Let each request arrive, yield whether to call the algorithm, and then settle.

        This drives a game without a clock. A referee may override it with a faster loop.
        """
        for request in requests:
            try:
                needs_call = self.arrive(request)
            except Foul:
                yield False  # The fault belongs to this step, so the game must count it.
                raise
            yield needs_call
            self.settle()

    def key(self) -> Hashable:
        """Summarize the state, so that runs in equal states can be merged.

        Returns:
            A hashable value that determines all future costs and rules. It excludes the cost so
                far. By default, the `position`.
        """
        return self.position()

    def clone(self) -> Self:
        """Copy the referee in the middle of a run. Extend this if it has mutable attributes.

        Returns:
            By default, a shallow copy.
        """
        return shallow(self)

    def describe_effect(self, action: Action, served: Sequence[int]) -> str:
        """Describe what an action has changed, for a report. It is called after `apply`.

        Args:
            action: The action just applied.
            served: The ids of the pending requests that it served, in a timed problem.

        Returns:
            A few words. By default, the empty string.
        """
        return ""

    @staticmethod
    def describe(action: Action) -> str:
        """Describe an action, for a report.

        Args:
            action: The action.

        Returns:
            By default, its parts separated by spaces.
        """
        return " ".join(map(str, action))


def plain(value: Any) -> int | str:
    """Convert an action's argument to JSON. Non-integers become strings, which referees reject."""
    if type(value) is int:
        return value
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        return repr(value)[:60]
    return operator.index(value)


def check_index(value: object, count: int, what: str) -> int:
    """Return the value if it is an integer from 0 to `count - 1`, and otherwise raise `Foul`."""
    if type(value) is not int or not 0 <= value < count:
        raise Foul(f"{value} is not a {what}: they are the integers 0 to {count - 1}")
    return value
