"""A solution as the referee replays it: what each action costs, and whom it serves."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from arena.base.fields import Field
from arena.base.numbers import ZERO, Number
from arena.model.instance import Instance
from arena.model.pending import Pending
from arena.model.referee import Foul, Referee
from arena.model.solutions import Act
from arena.model.timed import TimedReferee


class Entry(NamedTuple):
    """A legal action. `waiting` is the part of its cost that each request it serves gathered."""

    act: Act
    moment: Number
    cost: Number
    waiting: dict[int, Number]
    words: str


class Stop(NamedTuple):
    """Where the run stops, after so many requests."""

    after: int
    moment: Number
    words: str


@dataclass
class Ledger:
    """`served` has the time at which each request of a timed problem stops waiting."""

    entries: list[Entry] = field(default_factory=list)
    served: dict[int, Number] = field(default_factory=dict)
    objection: Stop | None = None
    total: Number = ZERO


def arrival(instance: Instance, count: int) -> Number:
    """The moment at which so many requests have come: a time, or else that count."""
    return instance.requests[count - 1].t if count and instance.problem.has_times else Number(count)


def ledger_of(instance: Instance, acts: Sequence[Act], fault: Any = None) -> Ledger:
    """`fault` is the run's, as JSON. The actions alone do not show an exception or a hang."""
    ledger, replay = Ledger(), instance.replay()
    referee = replay.referee
    waiting: dict[int, Number] = {}
    if isinstance(referee, TimedReferee):
        clock, release = referee, referee.release

        def noting(request: Pending) -> None:
            before = clock.cost
            release(request)
            ledger.served[request.id], waiting[request.id] = clock.now, clock.cost - before

        # Comparing what is pending before and after each action would take quadratic time.
        vars(referee)["release"] = noting

    attempt, seen = None, None
    try:
        for act in acts:
            attempt = act
            replay.deliver(act.after)
            waiting.clear()
            cost = replay.apply(act)
            moment = arrival(instance, act.after) if act.t is None else act.t
            words = referee.describe(act.action)
            if effect := referee.describe_effect(act.action, list(waiting)):
                words += f", {effect}"
            ledger.entries.append(Entry(act, moment, cost, dict(waiting), words))
        attempt = None
        replay.finish()
    except Foul as foul:
        seen = foul.kind
        moment, words = arrival(instance, replay.arrivals), f"{foul.kind}: {foul}"
        if isinstance(referee, TimedReferee):
            missed = foul.kind == "missed deadline"
            moment = min(referee.deadlines.values(), default=ZERO) if missed else ZERO
            moment = max(moment, referee.now)
        if attempt and foul.kind == "illegal action":
            # The problem's own wording may not cope with a malformed action.
            words = f"{Referee.describe(attempt.action)}: illegal"
        ledger.objection = Stop(replay.arrivals, moment, words)
    if fault and fault["kind"] != seen:
        ledger.objection = _as_stated(instance, Field(fault, "witness.fault"))
    ledger.total = referee.cost
    return ledger


def _as_stated(instance: Instance, fault: Field) -> Stop:
    if instance.problem.referee.timed:
        moment = fault["t"].number(least=0)
        after = sum(request.t <= moment for request in instance.requests)
    else:
        after = fault["step"].whole(0, len(instance.requests))
        moment = arrival(instance, after)
    return Stop(after, moment, fault["kind"].text())
