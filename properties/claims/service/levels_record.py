"""The services in a run of `levels`, rebuilt for its claims.

The trace says where a service begins, its level, and what it raised and invested. Moves and served
requests are the referee's. Adjusted levels, residual delay and ghosts are worked out again here.
"""

from collections import deque
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from arena.base.numbers import ZERO, Number, ceil_log
from arena.model.pending import Pending
from properties.claims.evidence import Evidence
from properties.claims.waiting import Step, run_of


def power(level: int) -> Number:
    return Number(2) ** level


class Standing(NamedTuple):
    """A pending request or a ghost at one moment. None is the level minus infinity."""

    request: Pending
    level: int | None
    adjusted: int
    witness_for: int | None
    invested: Number
    residual: Number
    ghost: bool


@dataclass
class Service:
    """`points` are the start and those requested so far. `until` is the forwarding time."""

    number: int
    time: Number
    level: int
    primary: bool
    start: int
    points: set[int]
    before: list[Standing]
    certifies: int | None = None
    until: Number | None = None
    tour: list[Step] = field(default_factory=list)
    move: list[Step] = field(default_factory=list)
    raised: dict[int, int] = field(default_factory=dict)
    invested: dict[int, Number] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"service {self.number} (level {self.level}, time {self.time})"

    @property
    def size(self) -> Number:
        return power(self.level)

    @property
    def eligible(self) -> list[Standing]:
        return [standing for standing in self.before if standing.adjusted <= self.level]

    @property
    def stops(self) -> set[int]:
        return {self.start, *(step.act.action[2] for step in self.tour)}

    @property
    def end(self) -> int:
        return [self.start, *(step.act.action[2] for step in self.tour + self.move)][-1]

    @property
    def cost(self) -> Number:
        return length(self.tour + self.move) + sum(self.invested.values(), ZERO)


def length(moves: list[Step]) -> Number:
    return sum((step.price for step in moves), ZERO)


class Record:
    def __init__(self, evidence: Evidence) -> None:
        self.services: list[Service] = []
        self.free_moves: list[Step] = []
        self.unexplained = deque(run_of(evidence))
        self._evidence = evidence
        self._server: int = evidence.setting.servers[0]
        # Those served on arrival are in no step, and never on the books.
        self._open = {q.id: q for step in self.unexplained for q in step.served}
        self._ghost_since: dict[int, Number] = {}
        self._raised: dict[int, tuple[int, int]] = {}
        self._invested: dict[int, Number] = {}
        for note in evidence.result.game.notes or ():
            self._follow(note.after, note.event, note.facts)
        self.at_end = self._standings(len(evidence.requests), evidence.result.game.time or ZERO)

    @property
    def unpaid(self) -> Number:
        """The waiting that the referee charged for the last ghosts, beyond their counters."""
        since = self._ghost_since
        ghosts = [q for number, q in self._open.items() if number in since]
        return sum((self._residual(q, since[q.id]) for q in ghosts), ZERO)

    def _follow(self, arrived: int, event: str, facts: dict[str, Any]) -> None:
        if event == "free-move":
            self.free_moves += self._take(1, set(self._open) - set(self._raised))
        elif event in ("primary", "non-primary"):
            self._begin(arrived, facts["time"], facts["level"], event == "primary")
        elif self.services:
            self._continue(self.services[-1], event, facts)

    def _begin(self, arrived: int, time: Number, level: int, primary: bool) -> None:
        points = {
            *self._evidence.setting.servers,
            *(q.at for q in self._evidence.requests[:arrived]),
        }
        number, before = len(self.services) + 1, self._standings(arrived, time)
        self.services.append(Service(number, time, level, primary, self._server, points, before))
        for standing in self.services[-1].eligible:
            if standing.ghost:
                del self._open[standing.request.id]

    def _continue(self, service: Service, event: str, facts: dict[str, Any]) -> None:
        match event:
            case "certified":
                service.certifies = facts["service"]
            case "forwarded":
                service.until = facts["until"]
            case "tour":
                service.tour += self._take(facts["moves"], {s.request.id for s in service.eligible})
            case "relocated":
                service.move += self._take(1, set())
            case "raised":
                service.raised[facts["request"]] = facts["level"]
                self._raised[facts["request"]] = facts["level"], service.number
            case "invest":
                for counter in (service.invested, self._invested):
                    counter[facts["request"]] = counter.get(facts["request"], 0) + facts["amount"]

    def _take(self, count: int, meant: set[int]) -> list[Step]:
        """The next moves. With delay, whoever they serve without being `meant` to is a ghost."""
        taken = [self.unexplained.popleft() for _ in range(min(count, len(self.unexplained)))]
        for step in taken:
            self._server = step.act.action[2]
            for request in step.served:
                if request.id in meant or request.deadline is not None:
                    del self._open[request.id]
                else:
                    self._ghost_since[request.id] = step.time
        return taken

    def _residual(self, request: Pending, time: Number) -> Number:
        delay = request.delay.cost(time - request.t) if request.deadline is None else ZERO
        return max(ZERO, delay - self._invested.get(request.id, ZERO))

    def _standings(self, arrived: int, time: Number) -> list[Standing]:
        standings = []
        for number in sorted(number for number in self._open if number < arrived):
            request = self._open[number]
            level, witness_for = self._raised.get(number, (None, None))
            distance = self._evidence.setting.metric.dist(self._server, request.at)
            finite = [i for i in (level, ceil_log(distance) if distance else None) if i is not None]
            if not finite:  # It is owed a free move, which the claim about moves asks for.
                continue
            invested, residual = self._invested.get(number, ZERO), self._residual(request, time)
            ghost = number in self._ghost_since
            standings.append(
                Standing(request, level, max(finite), witness_for, invested, residual, ghost)
            )
        return standings


# All claims about one run read the same record.
record = lru_cache(maxsize=1)(Record)


def with_deadlines(evidence: Evidence) -> bool:
    return bool(evidence.requests) and evidence.requests[0].deadline is not None


def with_delay(evidence: Evidence) -> bool:
    return not with_deadlines(evidence)
