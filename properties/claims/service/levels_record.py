"""Reconstructs the services in a run of `levels` (Touitou 2023), for its claims to check.

The terms are those of the paper, except for ghosts:

- A request's adjusted level is the larger of its level and ceil(log(distance to the server)).
- A service of level L is one tour of the server. The requests of adjusted level at most L are
  eligible for it. Those that it leaves unserved are raised to level L + 1, and become its
  witnesses.
- A service that is triggered by a witness of sufficient level certifies the witness's service. Any
  other service is primary, and may relocate the server after its tour.
- A service's forwarding time is how far into the future its budget let it look.
- A request's residual delay is the part of its delay that services have not invested in (paid).
- A ghost is a request with delay that was served in passing, without being eligible. It goes on
  accumulating residual delay until it is eligible for a service.

The trace says when a service begins, what its level is, and what it raised and invested. The moves
and the served requests come from the referee. Adjusted levels, residual delay and ghosts are
recomputed here, independently of the algorithm.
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


class RequestState(NamedTuple):
    """The state of a pending request or a ghost at one moment.

    Attributes:
        request: The request itself.
        level: Its level, where None stands for minus infinity.
        adjusted: Its adjusted level.
        witness_for: The number of the service that last raised its level.
        invested: The total that services have invested in its delay.
        residual: Its residual delay.
        ghost: Whether it is a ghost.
    """

    request: Pending
    level: int | None
    adjusted: int
    witness_for: int | None
    invested: Number
    residual: Number
    ghost: bool


@dataclass
class Service:
    """One service of the run.

    Attributes:
        number: Its position among the services, from 1.
        start: The position of the server when the service begins.
        points: The server's initial point, and the points requested so far.
        before: The pending requests and ghosts when the service begins.
        certifies: The number of the service that it certifies, if any.
        until: Its forwarding time, or None if its budget never ran out.
        tour: The moves of its tour.
        move: The move that relocates the server after the tour. The list is empty if there is none.
        raised: The new level of each request that it raised, by request id.
        invested: The amount that it invested in each request, by request id.
    """

    number: int
    time: Number
    level: int
    primary: bool
    start: int
    points: set[int]
    before: list[RequestState]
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
        """2^L, where L is the service's level."""
        return power(self.level)

    @property
    def eligible(self) -> list[RequestState]:
        return [state for state in self.before if state.adjusted <= self.level]

    @property
    def stops(self) -> set[int]:
        """The points that the tour visits, including its start."""
        return {self.start, *(step.act.action[2] for step in self.tour)}

    @property
    def end(self) -> int:
        """The position of the server after the service."""
        moves = self.tour + self.move
        end: int = moves[-1].act.action[2] if moves else self.start
        return end

    @property
    def cost(self) -> Number:
        """The distance moved plus the total investment."""
        return length(self.tour + self.move) + sum(self.invested.values(), ZERO)


def length(moves: list[Step]) -> Number:
    return sum((step.price for step in moves), ZERO)


class Record:
    """The services of a run, built by matching its trace events to its moves.

    Attributes:
        services: The services, in order.
        free_moves: The moves that serve a new request at distance 0, outside any service.
        unexplained: The moves that no trace event accounts for.
        at_end: The pending requests and ghosts at the end of the run.
    """

    def __init__(self, evidence: Evidence) -> None:
        self.services: list[Service] = []
        self.free_moves: list[Step] = []
        self.unexplained = deque(run_of(evidence))
        self._evidence = evidence
        self._server: int = evidence.setting.servers[0]
        # The requests still tracked. One that is served on arrival is in no step, so it never is.
        self._open = {q.id: q for step in self.unexplained for q in step.served}
        self._ghost_since: dict[int, Number] = {}
        self._raised: dict[int, tuple[int, int]] = {}  # Request id -> (level, service number).
        self._invested: dict[int, Number] = {}
        for note in evidence.events():
            self._follow(note.after, note.event, note.facts)
        self.at_end = self._request_states(
            len(evidence.requests), evidence.result.game.time or ZERO
        )

    @property
    def unpaid(self) -> Number:
        """The waiting cost that the referee charged for the remaining ghosts, less investments."""
        since = self._ghost_since
        ghosts = [q for number, q in self._open.items() if number in since]
        return sum((self._residual(q, since[q.id]) for q in ghosts), ZERO)

    def _follow(self, arrived: int, event: str, facts: dict[str, Any]) -> None:
        """Process one trace event, which was recorded when `arrived` requests had arrived."""
        if event == "free-move":
            self.free_moves += self._take(1, set(self._open) - set(self._raised))
        elif event in ("primary", "non-primary"):
            self._begin(arrived, facts["time"], facts["level"], event == "primary")
        elif self.services:
            self._continue(self.services[-1], event, facts)

    def _begin(self, arrived: int, time: Number, level: int, primary: bool) -> None:
        """Start a new service. It pays for its eligible ghosts, which are then dropped."""
        points = {
            *self._evidence.setting.servers,
            *(q.at for q in self._evidence.requests[:arrived]),
        }
        number, before = len(self.services) + 1, self._request_states(arrived, time)
        self.services.append(Service(number, time, level, primary, self._server, points, before))
        for state in self.services[-1].eligible:
            if state.ghost:
                del self._open[state.request.id]

    def _continue(self, service: Service, event: str, facts: dict[str, Any]) -> None:
        """Add a trace event to the service that is in progress."""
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

    def _take(self, count: int, intended: set[int]) -> list[Step]:
        """Consume the next `count` moves, and return them.

        A request with delay that they serve becomes a ghost, unless it is one of the `intended`.
        """
        taken = [self.unexplained.popleft() for _ in range(min(count, len(self.unexplained)))]
        for step in taken:
            self._server = step.act.action[2]
            for request in step.served:
                if request.id in intended or request.deadline is not None:
                    del self._open[request.id]
                else:
                    self._ghost_since[request.id] = step.time
        return taken

    def _residual(self, request: Pending, time: Number) -> Number:
        delay = request.delay.cost(time - request.t) if request.deadline is None else ZERO
        return max(ZERO, delay - self._invested.get(request.id, ZERO))

    def _request_states(self, arrived: int, time: Number) -> list[RequestState]:
        """Return the state at this time of each tracked request among the first `arrived`."""
        states = []
        for number in sorted(number for number in self._open if number < arrived):
            request = self._open[number]
            level, witness_for = self._raised.get(number, (None, None))
            distance = self._evidence.setting.metric.dist(self._server, request.at)
            finite = [i for i in (level, ceil_log(distance) if distance else None) if i is not None]
            if not finite:  # A free move must serve it, which the claim `levels-moves` checks.
                continue
            invested, residual = self._invested.get(number, ZERO), self._residual(request, time)
            ghost = number in self._ghost_since
            states.append(
                RequestState(request, level, max(finite), witness_for, invested, residual, ghost)
            )
        return states


# All claims about one run read the same record.
record = lru_cache(maxsize=1)(Record)


def with_deadlines(evidence: Evidence) -> bool:
    """Whether the input has deadlines. As in the algorithm, the first request decides."""
    return bool(evidence.requests) and evidence.requests[0].deadline is not None


def with_delay(evidence: Evidence) -> bool:
    return not with_deadlines(evidence)
