"""What a space-time diagram shows of each problem, before any of it is drawn."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from arena.base.numbers import ZERO, Number
from arena.model.instance import Instance
from arena.reports.ledger import Ledger, arrival


class Lane(NamedTuple):
    """A row of the diagram, such as ("point", 3) or ("edge", (0, 2))."""

    kind: str
    key: Any


class Spot(NamedTuple):
    """A `moment` of None is for ever. `shift` moves it within its lane, from 0 up to 1."""

    moment: Number | None
    lane: Lane
    shift: float = 0


class Marks:
    """`dots` and `lines` by their name in the legend."""

    def __init__(self, instance: Instance, ledger: Ledger, shifts: Sequence[float]) -> None:
        self.instance, self.setting, self.ledger = instance, instance.setting, ledger
        self.dots: dict[str, list[Spot]] = defaultdict(list)
        self.lines: dict[str, list[tuple[Spot, Spot]]] = defaultdict(list)
        self._shifts = shifts
        self.actions = [(entry.moment, entry.act.action) for entry in ledger.entries]
        self.end = ledger.objection.moment if ledger.objection else None

    def lanes(self) -> set[Lane]:
        spots = [spot for dots in self.dots.values() for spot in dots]
        spots += [spot for lines in self.lines.values() for line in lines for spot in line]
        return {spot.lane for spot in spots}

    def span(self, name: str, start: Spot, until: Number | None) -> None:
        self.lines[name].append((start, start._replace(moment=until)))

    def requests(self, lanes: Callable[[Any], Iterable[Lane]], name: str = "request") -> None:
        timed = self.instance.problem.referee.timed
        for index, request in enumerate(self.instance.requests):
            for lane in lanes(request):
                spot = Spot(arrival(self.instance, index + 1), lane, self._shifts[index])
                self.dots[name].append(spot)
                if timed:
                    self._wait(spot, request, self.ledger.served.get(index))

    def _wait(self, spot: Spot, request: Any, served: Number | None) -> None:
        if served is not None:
            self.span("waiting", spot, served)
        elif self.end is None or request.t <= self.end:
            self.span("waiting", spot, None)
        if request.deadline is not None:
            if request.deadline > request.t:
                self.span("time until the deadline", spot, request.deadline)
            self.dots["deadline"].append(spot._replace(moment=request.deadline))

    def request(self, index: int, moment: Number) -> Spot:
        return Spot(moment, point_lane(self.instance.requests[index].at), self._shifts[index])

    def walk(
        self, name: str, starts: Iterable[Lane], moves: Iterable[tuple[Number, Lane, Lane]]
    ) -> None:
        since: dict[Lane, list[Number]] = defaultdict(list)
        for lane in starts:
            since[lane].append(ZERO)
        for moment, source, target in moves:
            if source != target:
                self.span(name, Spot(since[source].pop(), source), moment)
                self.lines["move"].append((Spot(moment, source), Spot(moment, target)))
                since[target].append(moment)
        for lane, moments in since.items():
            if moments:
                self.span(name, Spot(min(moments), lane), self.end)

    def own(self, name: str, spot: Spot, lasting: str) -> None:
        self.dots[name].append(spot)
        self.span(lasting, spot, self.end)


def shifts_of(instance: Instance, ledgers: Sequence[Ledger]) -> list[float]:
    """Requests that wait at one point at one time are drawn one above the other."""
    if not instance.problem.referee.timed:
        return [0.0] * len(instance.requests)
    busy: dict[Any, list[tuple[Number, int]]] = defaultdict(list)
    free: dict[Any, list[int]] = defaultdict(list)
    slots = []
    for index, request in enumerate(instance.requests):
        taken, spare = busy[request.at], free[request.at]
        while taken and taken[0][0] < request.t:
            heapq.heappush(spare, heapq.heappop(taken)[1])
        slots.append(heapq.heappop(spare) if spare else len(taken))
        ends = [ledger.served.get(index, instance.requests[-1].t) for ledger in ledgers]
        heapq.heappush(taken, (max(*ends, request.deadline or ZERO), slots[-1]))
    most = max([2, *slots])
    return [slot / most for slot in slots]


def point_lane(at: int) -> Lane:
    return Lane("point", at)


def request_lanes(request: Any) -> list[Lane]:
    return [point_lane(request.at)]
