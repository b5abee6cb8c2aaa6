"""Replay a solution, and record what each action costs and which requests it serves."""

from collections.abc import Iterable, Sequence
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
    """A legal action of a solution.

    Attributes:
        act: The action.
        moment: Its time, or in a problem without times the number of requests so far.
        cost: What the referee charges for it, including waiting.
        waiting: The waiting cost of each request that it serves, by the request's index.
        words: A description of the action and its effect.
    """

    act: Act
    moment: Number
    cost: Number
    waiting: dict[int, Number]
    words: str


class Stop(NamedTuple):
    """Where a faulty run stops: `after` that many requests, at `moment`. `words` say why."""

    after: int
    moment: Number
    words: str


@dataclass
class Ledger:
    """The itemized cost of one solution.

    Attributes:
        entries: The legal actions, in order.
        served: In a timed problem, the time at which each request stops waiting, by its index.
        objection: Where and why the run stops, if it has a fault.
        total: The cost of the solution, or the cost up to the fault.
    """

    entries: list[Entry] = field(default_factory=list)
    served: dict[int, Number] = field(default_factory=dict)
    objection: Stop | None = None
    total: Number = ZERO


def first_stop(ledgers: Iterable[Ledger]) -> int | None:
    """Return the number of requests after which the first of the runs stops, if any has a fault."""
    return min((each.objection.after for each in ledgers if each.objection), default=None)


def arrival(instance: Instance, count: int) -> Number:
    """Return the arrival time of request number `count`, from 1. Without times, return `count`."""
    if count and instance.problem.has_times:
        time: Number = instance.requests[count - 1].t
        return time
    return Number(count)


def ledger_of(instance: Instance, acts: Sequence[Act], fault: Any = None) -> Ledger:
    """Replay the actions, and return their ledger.

    `fault` is the run's fault as JSON, if any. It is needed because the actions alone do not reveal
    an exception or a hang.
    """
    ledger, replay = Ledger(), instance.replay()
    referee = replay.referee
    waiting: dict[int, Number] = {}
    if isinstance(referee, TimedReferee):
        clock, release = referee, referee.release

        def release_and_record(request: Pending) -> None:
            before = clock.cost
            release(request)
            ledger.served[request.id] = clock.now
            waiting[request.id] = clock.cost - before

        # Hook into `release`, since comparing the pending requests before and after each action
        # would take quadratic time.
        vars(referee)["release"] = release_and_record

    attempt, foul_kind = None, None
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
        foul_kind = foul.kind
        moment, words = arrival(instance, replay.arrivals), f"{foul.kind}: {foul}"
        if isinstance(referee, TimedReferee):
            moment = referee.now
            if foul.kind == "missed deadline":
                moment = max(moment, min(referee.deadlines.values(), default=ZERO))
        if attempt and foul.kind == "illegal action":
            # The problem's own wording may not cope with a malformed action.
            words = f"{Referee.describe(attempt.action)}: illegal"
        ledger.objection = Stop(replay.arrivals, moment, words)
    if fault and fault["kind"] != foul_kind:
        ledger.objection = _as_stated(instance, Field(fault, "witness.fault"))
    ledger.total = referee.cost
    return ledger


def _as_stated(instance: Instance, fault: Field) -> Stop:
    """Return where the run stops according to the fault that the witness states."""
    if instance.problem.referee.timed:
        moment = fault["t"].number(least=0)
        after = sum(request.t <= moment for request in instance.requests)
    else:
        after = fault["step"].whole(0, len(instance.requests))
        moment = arrival(instance, after)
    return Stop(after, moment, fault["kind"].text())
