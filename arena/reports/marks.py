"""What a space-time diagram shows of each problem, before any of it is drawn."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from arena.base.numbers import ZERO, Number
from arena.model.instance import Instance
from arena.reports.ledger import Ledger, arrival
from arena.reports.steps import brief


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
        _DRAW.get(instance.problem.name, _anything)(self)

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
        return Spot(moment, _point(self.instance.requests[index].at), self._shifts[index])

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


def _point(at: int) -> Lane:
    return Lane("point", at)


def _at(request: Any) -> list[Lane]:
    return [_point(request.at)]


def _hydra(marks: Marks) -> None:
    marks.requests(lambda request: [_point(request.kill)], "kill")
    way = [marks.setting.metric.root, *(action[1] for _, action in marks.actions)]
    moves = [(t, _point(way[i]), _point(way[i + 1])) for i, (t, _) in enumerate(marks.actions)]
    marks.walk("player", [_point(way[0])], moves)


def _servers(marks: Marks) -> None:
    marks.requests(_at)
    moves = [(t, _point(source), _point(target)) for t, (_, source, target) in marks.actions]
    marks.walk("server", map(_point, marks.setting.servers), moves)


def _spaces(marks: Marks) -> None:
    def lanes(points: Sequence[int]) -> list[Lane]:
        return [Lane("space", pair) for pair in enumerate(points)]

    marks.requests(lambda request: lanes(request.at))
    standing, moves = lanes(marks.setting.start), []
    for t, (_, server, point) in marks.actions:
        moves.append((t, standing[server], target := Lane("space", (server, point))))
        standing[server] = target
    marks.walk("server", lanes(marks.setting.start), moves)


def _matching(marks: Marks) -> None:
    marks.requests(_at)
    for t, (_, first, second) in marks.actions:
        marks.lines["match"].append((marks.request(first, t), marks.request(second, t)))


def _facility(marks: Marks) -> None:
    marks.requests(_at)
    for t, action in marks.actions:
        there = Spot(t, _point(action[-1]))
        if action[0] == "connect":
            marks.lines["connection"].append((marks.request(action[1], t), there))
        elif marks.instance.problem.name == "facility":
            marks.dots["opening"].append(there)
        else:
            marks.own("opening", there, "open facility")


def _aggregation(marks: Marks) -> None:
    marks.requests(_at)
    tree = marks.setting.metric
    for t, (_, *nodes) in marks.actions:
        reached = {tree.root}
        for node in nodes:
            while node not in reached:
                reached.add(node)
                ends = Spot(t, _point(tree.parent[node])), Spot(t, _point(node))
                marks.lines["transmitted edge"].append(ends)
                node = tree.parent[node]
        marks.dots["transmission"] += [Spot(t, _point(node)) for node in sorted(reached)]


def _leasing(marks: Marks) -> None:
    marks.requests(_at)
    leases = marks.setting.leases
    for t, (_, u, v, kind) in marks.actions:
        spot = Spot(t, Lane("edge", (min(u, v), max(u, v))), kind / max(2, len(leases) - 1))
        marks.dots["lease bought"].append(spot)
        marks.span("leased", spot, leases[kind].end(t, marks.setting.model))


def _nonmetric(marks: Marks) -> None:
    marks.requests(lambda request: [Lane("client", request.client)])
    for t, action in marks.actions:
        there = Spot(t, Lane("facility", action[-1]))
        if action[0] == "open":
            marks.own("opening", there, "open facility")
        else:
            marks.lines["connection"].append((Spot(t, Lane("client", action[1])), there))


def _set_cover(marks: Marks) -> None:
    marks.requests(lambda request: [Lane("element", request.element)])
    bought: dict[int, Number] = {}
    for t, (_, number) in marks.actions:
        bought.setdefault(number, t)
        marks.own("purchase", Spot(t, Lane("set", number)), "bought")
    for spot in marks.dots["request"]:
        holding = [(bought[s], s) for s in marks.setting.holding[spot.lane.key] if s in bought]
        if holding and min(holding)[0] <= (spot.moment or ZERO):
            marks.lines["covered by"].append(
                (spot, spot._replace(lane=Lane("set", min(holding)[1])))
            )


def _node_steiner(marks: Marks) -> None:
    marks.requests(lambda request: [Lane("node", request.at)])
    bought: set[int] = set()
    for t, (_, node) in marks.actions:
        spot = Spot(t, Lane("node", node))
        marks.own("purchase", spot, "bought")
        for other in bought.intersection(marks.setting.neighbours[node]):
            marks.lines["edge between bought nodes"].append((spot, Spot(t, Lane("node", other))))
        bought.add(node)


def _anything(marks: Marks) -> None:
    """A problem from outside gets a lane for each kind of request, and for each action."""

    def lanes(request: Any) -> list[Lane]:
        if isinstance(getattr(request, "at", None), int):
            return _at(request)
        return [Lane("request", brief(request.to_json()))]

    marks.requests(lanes)
    for entry in marks.ledger.entries:
        words = marks.instance.problem.referee.describe(entry.act.action)
        marks.dots["action"].append(Spot(entry.moment, Lane("action", words)))


_DRAW: dict[str, Callable[[Marks], None]] = {
    "hydra": _hydra,
    "generalized-k-server": _spaces,
    "k-server": _servers,
    "service": _servers,
    "matching": _matching,
    "facility": _facility,
    "facility-two-sided": _facility,
    "aggregation": _aggregation,
    "steiner-leasing": _leasing,
    "nonmetric-facility": _nonmetric,
    "set-cover": _set_cover,
    "node-steiner": _node_steiner,
}
