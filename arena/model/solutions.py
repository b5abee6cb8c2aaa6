"""Solutions as lists of actions, and their replay by a referee with no algorithm present."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from arena.base.fields import Field
from arena.base.numbers import Number, text
from arena.base.states import shallow
from arena.model.referee import Action, Foul, Referee
from arena.model.timed import TimedReferee


class Act(NamedTuple):
    """An action taken when `after` requests had arrived.

    In a timed problem `t` is its time, and None ties it to the instant of the last arrival.
    """

    after: int
    t: Number | None
    action: Action

    @classmethod
    def read(cls, data: Field) -> "Act":
        data.only("after", "t", "action")
        action = tuple(part.value for part in data["action"].items(least=1))
        return cls(data["after"].whole(), data["t"].number() if "t" in data else None, action)

    def to_json(self) -> dict[str, Any]:
        when = {} if self.t is None else {"t": text(self.t)}
        return {"after": self.after, **when, "action": list(self.action)}


class Plan(NamedTuple):
    """What an offline solver returns: a solution, and a lower bound unless it is optimal."""

    acts: list[Act]
    lower: Number | None = None


@dataclass(frozen=True)
class Optimum:
    """OPT lies between `lower` and `upper`. The referee charges `upper` for `solution`."""

    lower: Number
    upper: Number
    solution: Sequence[Act]

    @property
    def cost(self) -> Number | None:
        """OPT itself, or None if the instance is beyond the exact method's reach."""
        return self.upper if self.lower == self.upper else None

    def to_json(self) -> dict[str, Any]:
        return {"opt": text(self.cost), "lower": text(self.lower), "upper": text(self.upper)}


class Replay:
    """Feeds a referee the requests and a solution's actions in order. It raises Foul."""

    def __init__(self, referee: Referee, requests: Sequence[Any]) -> None:
        self.referee = referee
        self.requests = requests
        self.arrivals = 0

    def deliver(self, count: int) -> None:
        """Let requests arrive until `count` have."""
        if not self.arrivals <= count <= len(self.requests):
            raise Foul(f"an action after {count} requests is out of order")
        referee = self.referee
        while self.arrivals < count:
            request = self.requests[self.arrivals]
            if isinstance(referee, TimedReferee):
                referee.advance(request.t)
            else:
                referee.settle()
            referee.arrive(request)
            self.arrivals += 1

    def apply(self, act: Act) -> Number:
        """Carry out one action and return its cost."""
        self.deliver(act.after)
        referee = self.referee
        if isinstance(referee, TimedReferee):
            when = referee.now if act.t is None else act.t
            upcoming = self.requests[act.after : act.after + 1]
            if when < referee.now or (upcoming and when >= upcoming[0].t):
                raise Foul(f"an action at time {when} cannot follow exactly {act.after} arrivals")
            referee.advance(when)
        elif act.t is not None:
            raise Foul("an action has a time, but this problem has no clock")
        elif not act.after:
            raise Foul("an action comes before the first request")
        before = referee.cost
        referee.apply(act.action)
        return referee.cost - before

    def finish(self, acts: Iterable[Act] = ()) -> Number:
        """Play these last actions and the remaining requests, and return the total cost."""
        for act in acts:
            self.apply(act)
        self.deliver(len(self.requests))
        self.referee.settle()
        return self.referee.cost

    def clone(self) -> Self:
        twin = shallow(self)
        twin.referee = self.referee.clone()
        return twin
