"""Solutions as lists of actions, and their replay by a referee with no algorithm present."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self, cast

from arena.base.display import Displayed, short_repr
from arena.base.fields import Field
from arena.base.numbers import Number, text
from arena.base.states import shallow
from arena.model.referee import Action, Foul, Referee
from arena.model.timed import TimedReferee


class Act(NamedTuple):
    """One action of a solution, with the moment at which it is taken.

    Attributes:
        after: How many requests had arrived.
        t: The time, in a problem with a clock. None means the instant of the last arrival.
        action: The action's name, followed by its arguments.

    Examples:
        >>> from arena.toolkit import Act
        >>> Act(1, None, ("move", 0, 2)).to_json()
        {'after': 1, 'action': ['move', 0, 2]}
    """

    after: int
    t: Number | None
    action: Action

    @classmethod
    def read(cls, data: Field) -> "Act":
        """Read an action from a witness file."""
        data.only("after", "t", "action")
        action = tuple(part.value for part in data["action"].items(least=1))
        return cls(data["after"].whole(), data["t"].number() if "t" in data else None, action)

    def to_json(self) -> dict[str, Any]:
        """The action as a witness file holds it."""
        when = {} if self.t is None else {"t": text(self.t)}
        return {"after": self.after, **when, "action": list(self.action)}


def as_acts(rows: Iterable[tuple[int, Number | None, Action]]) -> list[Act]:
    """Convert plain tuples to `Act`s, several times faster than calling `Act` on each."""
    return [tuple.__new__(Act, row) for row in rows]


class Plan(NamedTuple):
    """What a problem's offline solver returns.

    Attributes:
        acts: A feasible solution. The referee replays it to find its cost.
        lower: A lower bound on OPT, or None if the solution is optimal.

    Examples:
        >>> from arena.toolkit import Act, Plan
        >>> Plan([Act(1, None, ("buy",))]).lower is None
        True
    """

    acts: list[Act]
    lower: Number | None = None


@dataclass(frozen=True, repr=False)
class Optimum(Displayed):
    """The offline optimum, or an interval that contains it.

    Attributes:
        lower: A lower bound on OPT.
        upper: What the referee charges for `solution`, and so an upper bound on OPT.
        solution: The best offline solution that was found.

    Examples:
        >>> import arena
        >>> arena.play("k-server", "lru", "cruel", k=2, requests=4).optimum
        <Optimum cost=2 actions=2>
    """

    lower: Number
    upper: Number
    solution: Sequence[Act]

    @property
    def cost(self) -> Number | None:
        """OPT itself, or None if the instance is beyond the exact method's reach."""
        return self.upper if self.lower == self.upper else None

    def to_json(self) -> dict[str, Any]:
        """The record that `arena opt --json` prints."""
        return {"opt": text(self.cost), "lower": text(self.lower), "upper": text(self.upper)}

    def __repr__(self) -> str:
        if self.cost is None:
            return short_repr(self, lower=self.lower, upper=self.upper, actions=len(self.solution))
        return short_repr(self, cost=self.cost, actions=len(self.solution))


class Replay:
    """Feeds a referee the requests and a solution's actions, in order.

    An illegal action raises Foul.
    """

    def __init__(self, referee: Referee, requests: Sequence[Any]) -> None:
        self.referee = referee
        self.requests = requests
        self.arrivals = 0

    def deliver(self, count: int) -> None:
        """Let requests arrive until `count` have."""
        if not self.arrivals <= count <= len(self.requests):
            raise Foul(f"an action after {count} requests is out of order")
        referee = self.referee
        for request in self.requests[self.arrivals : count]:
            if referee.timed:
                cast(TimedReferee, referee).advance(request.t)
            else:
                referee.settle()
            referee.arrive(request)
            self.arrivals += 1

    def apply(self, act: Act) -> Number:
        """Carry out one action and return its cost."""
        self._advance_to(act)
        before = self.referee.cost
        self.referee.apply(act.action)
        return self.referee.cost - before

    def _advance_to(self, act: Act) -> None:
        """Bring the referee to the moment of an action."""
        after, t, _ = act
        self.deliver(after)
        if self.referee.timed:
            referee = cast(TimedReferee, self.referee)
            when = referee.now if t is None else t
            if when < referee.now or (
                after < len(self.requests) and when >= self.requests[after].t
            ):
                raise Foul(f"an action at time {when} cannot follow exactly {after} arrivals")
            referee.advance(when)
        elif t is not None:
            raise Foul("an action has a time, but this problem has no clock")
        elif not after:
            raise Foul("an action comes before the first request")

    def finish(self, acts: Iterable[Act] = ()) -> Number:
        """Play these last actions and the remaining requests, and return the total cost."""
        for act in acts:
            self._advance_to(act)
            self.referee.apply(act.action)
        self.deliver(len(self.requests))
        self.referee.settle()
        return self.referee.cost

    def clone(self) -> Self:
        twin = shallow(self)
        twin.referee = self.referee.clone()
        return twin
