"""The content of a space-time diagram, as dots and lines on lanes, independent of matplotlib."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from arena.base.numbers import ZERO, Number
from arena.model.instance import Instance
from arena.reports.ledger import Ledger, arrival


class Lane(NamedTuple):
    """A row of a space-time diagram, such as a point of the metric or a set that can be bought.

    A diagram has a row for each lane that some dot or line uses. Lanes are sorted by kind, and then
    by key.

    Attributes:
        kind: What the row stands for. "point" is reserved for the points of the setting's metric,
            which are ordered and labelled according to that metric.
        key: Which one of that kind it is. Keys of one kind must be hashable and sortable.

    Examples:
        >>> from arena.toolkit import Lane
        >>> sorted([Lane("point", 3), Lane("edge", (0, 2))])
        [Lane(kind='edge', key=(0, 2)), Lane(kind='point', key=3)]
    """

    kind: str
    key: Any


class Spot(NamedTuple):
    """A position in a space-time diagram: the place of a dot, or one end of a line.

    Attributes:
        moment: The time, or in a problem without times the number of requests so far. None lies
            beyond the right edge, for the end of a line that goes on for ever.
        lane: The row.
        shift: An upward offset within the lane, from 0 to 1, that keeps overlapping marks apart.

    Examples:
        >>> from arena.toolkit import Lane, Spot
        >>> from arena import exact
        >>> spot = Spot(exact("5/2"), Lane("machine", 1))
        >>> print(spot.moment, spot.lane.key, spot.shift)
        5/2 1 0
    """

    moment: Number | None
    lane: Lane
    shift: float = 0


class Marks:
    """Collects the dots and lines that show one solution. `Drawing.mark` receives one to fill in.

    Dots and lines are grouped under names, which the legend shows. The names that the built-in
    problems use, such as "request", "purchase", "server" and "move", have styles of their own. Any
    other name gets one of several default styles.

    Attributes:
        instance: The instance.
        setting: The instance's setting.
        actions: The solution's legal actions in order, as pairs of a moment and an action. A
            moment is a time, or in a problem without times the number of requests so far.
        end: The moment at which a fault stops the run, or None if there is no fault.
        dots: For each name, a list of `Spot`s. Append to it; a new name starts with an empty list.
        lines: Likewise, for each name, a list of pairs of `Spot`s to join.
        ledger: The cost of each action. This attribute is not part of the public API.

    Examples:
        >>> import arena
        >>> from arena.toolkit import Lane, Marks, Spot
        >>> from arena.reports.ledger import ledger_of
        >>> setting = {"metric": {"kind": "uniform", "n": 3}, "servers": [0]}
        >>> instance = arena.Instance.from_json(
        ...     {"problem": "k-server", "setting": setting, "requests": [{"at": 2}]}
        ... )
        >>> solution = arena.run(instance, "lru").solution
        >>> marks = Marks(instance, ledger_of(instance, solution), [0])  # As `arena report` does.
        >>> marks.requests(lambda request: [Lane("point", request.at)])
        >>> for moment, (_, source, target) in marks.actions:
        ...     marks.own("eviction", Spot(moment, Lane("point", source)), "evicted")
        >>> list(marks.dots), list(marks.lines)
        (['request', 'eviction'], ['evicted'])
        >>> sorted(marks.lanes())
        [Lane(kind='point', key=0), Lane(kind='point', key=2)]
    """

    def __init__(self, instance: Instance, ledger: Ledger, shifts: Sequence[float]) -> None:
        self.instance = instance
        self.setting = instance.setting
        self.ledger = ledger
        self.dots: dict[str, list[Spot]] = defaultdict(list)
        self.lines: dict[str, list[tuple[Spot, Spot]]] = defaultdict(list)
        self._shifts = shifts
        self.actions = [(entry.moment, entry.act.action) for entry in ledger.entries]
        self.end = ledger.objection.moment if ledger.objection else None

    def lanes(self) -> set[Lane]:
        """Collect the lanes that are in use.

        Returns:
            The lane of every dot, and of both ends of every line.
        """
        spots = [spot for dots in self.dots.values() for spot in dots]
        spots += [spot for lines in self.lines.values() for line in lines for spot in line]
        return {spot.lane for spot in spots}

    def span(self, name: str, start: Spot, until: Number | None) -> None:
        """Add a horizontal line along one lane.

        Args:
            name: The line's name in the legend.
            start: Where it starts.
            until: The moment at which it ends, or None if it never does.
        """
        self.lines[name].append((start, start._replace(moment=until)))

    def requests(self, lanes: Callable[[Any], Iterable[Lane]], name: str = "request") -> None:
        """Add a dot for each request. In a timed problem, also show its waiting and its deadline.

        Args:
            lanes: A function from a request to the lanes on which it is shown.
            name: The dots' name in the legend.
        """
        timed = self.instance.problem.referee.timed
        for index, request in enumerate(self.instance.requests):
            for lane in lanes(request):
                spot = Spot(arrival(self.instance, index + 1), lane, self._shifts[index])
                self.dots[name].append(spot)
                if timed:
                    self._wait(spot, request, self.ledger.served.get(index))

    def _wait(self, spot: Spot, request: Any, served: Number | None) -> None:
        """Add the line along which a request waits, and its deadline if it has one."""
        if served is not None:
            self.span("waiting", spot, served)
        elif self.end is None or request.t <= self.end:
            self.span("waiting", spot, None)
        if request.deadline is not None:
            if request.deadline > request.t:
                self.span("time until the deadline", spot, request.deadline)
            self.dots["deadline"].append(spot._replace(moment=request.deadline))

    def request(self, index: int, moment: Number) -> Spot:
        """Locate a request, for example to join it to whatever serves it.

        Args:
            index: The index of the request, from 0. The request must have a point `at`.
            moment: The moment at which it is to be located.

        Returns:
            The spot on the lane of its point, at the same height as its dot.
        """
        return Spot(moment, point_lane(self.instance.requests[index].at), self._shifts[index])

    def walk(
        self, name: str, starts: Iterable[Lane], moves: Iterable[tuple[Number, Lane, Lane]]
    ) -> None:
        """Add the paths of things that move between lanes, such as servers.

        Each stay on a lane becomes a horizontal line, and each move an arrow named "move".

        Args:
            name: The name of the horizontal lines in the legend.
            starts: The lane on which each of them starts.
            moves: Triples of a moment, a source lane and a target lane, in order of time. One of
                them must be on the source lane at that moment.
        """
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
        """Show something that is acquired for good: a dot, and a line from it to the run's end.

        Args:
            name: The dot's name in the legend, such as "purchase".
            spot: When and where it is acquired.
            lasting: The line's name in the legend, such as "bought".
        """
        self.dots[name].append(spot)
        self.span(lasting, spot, self.end)


def shifts_of(instance: Instance, ledgers: Sequence[Ledger]) -> list[float]:
    """Return a `Spot.shift` for each request, so that those waiting at one point do not overlap.

    This is greedy interval colouring: a request takes the lowest free slot at its point, and holds
    it until its deadline has passed and all of the solutions have served it.
    """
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
    """Return the lane of a point of the metric."""
    return Lane("point", at)


def request_lanes(request: Any) -> list[Lane]:
    """Return the lane of the request's point, in the form that `Marks.requests` takes."""
    return [point_lane(request.at)]
