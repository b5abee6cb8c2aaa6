"""Describes a run of non-metric facility location or set cover in the terms of Schmidt 2021.

Set cover is the special case in which each set is a facility, each element is a client, and all
edges cost 0. The costs are rounded to powers of two here, independently of the algorithms, and the
open facilities are taken from the actions that the referee accepted.

The notation follows chapter 2. F is the set of facilities, C that of clients, and T that of the
rounded edge costs, which are called distances. The fractional algorithm FRAC has a variable y for
each facility, and a variable x for each client and distance t. It serves a client by repeating an
update operation. This raises the x of the least distance that is not saturated, and augments
(raises) the y of each facility at a saturated distance. A distance is saturated when its x is 1.
"""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import gmpy2

from arena.base.intervals import Interval, point
from arena.base.numbers import ONE, ZERO, Number, ceil_log, exact
from arena.engine.evaluation import opt
from properties.claims.evidence import Evidence
from properties.claims.waiting import events


class Moment(NamedTuple):
    """The state of INT at one of its trace events `fractional`.

    Attributes:
        client: The client that is being served.
        operations: The number of update operations for this client so far.
        x: The client's variable x for each distance.
        counts: How often each facility has been augmented, which determines its y.
        opened: The facilities that are open in the integral solution.
        facts: The data of the trace event.
    """

    client: int
    operations: int
    x: tuple[Number, ...]
    counts: tuple[int, ...]
    opened: frozenset[int]
    facts: dict[str, Any]


class Record:
    """The rounded instance, and the algorithm's trace on it.

    Attributes:
        unit: The least positive cost. Rounded costs are measured in this unit.
        rounded: Maps each cost to its value in units, rounded up to a power of two.
        rounding_loss: The factor that a bound loses by rounding: 1 if no cost changed, else 2.
        opening: The rounded opening cost of each facility.
        reach: For each client, the rounded cost of its edge to each adjacent facility.
        clients: The distinct requested clients, in order of arrival.
        distances: T: 0, and all powers of two from the least positive edge cost to the greatest.
        elements: l = max(2, |C| |T|). An element is a pair of a client and a distance.
        augmentation_factor: B = ceil(log(|F| + 1)). A facility is augmented at most B times for
            each unit of its cost.
        dual_factor: V = max(2, B). Divided by V, FRAC's dual solution is feasible.
    """

    def __init__(self, evidence: Evidence) -> None:
        self.evidence, instance = evidence, evidence.instance
        costs = instance.numbers()
        self.unit = min(filter(None, costs), default=ONE)
        self.rounded = {c: Number(2) ** ceil_log(c / self.unit) if c else ZERO for c in set(costs)}
        unchanged = all(up * self.unit == cost for cost, up in self.rounded.items())
        self.rounding_loss = 1 if unchanged else 2
        setting = evidence.setting
        if instance.problem.name == "set-cover":
            opening = [one.cost for one in setting.sets]
            reach = [dict.fromkeys(setting.holding[e], ZERO) for e in range(setting.elements)]
        else:
            opening, reach = setting.opening, [setting.reach[c] for c in range(setting.clients)]
        self.opening = [int(self.rounded[cost]) for cost in opening]
        self.reach = [
            {f: int(self.rounded[t]) if t else 0 for f, t in row.items()} for row in reach
        ]
        self.clients: list[int] = list(dict.fromkeys(request[0] for request in evidence.requests))
        positive = {t for row in self.reach for t in row.values() if t}
        self.distances = [0, *sorted(positive)[:1]]
        while self.distances[-1] < max(positive, default=0):
            self.distances.append(2 * self.distances[-1])
        self.elements = max(2, len(self.reach) * len(self.distances))
        self.augmentation_factor = len(opening).bit_length()
        self.dual_factor = max(2, self.augmentation_factor)

    @cached_property
    def optimum(self) -> Number:
        """OPT on the rounded costs, or an upper bound on it if it is not known exactly."""
        if self.rounding_loss == 1 and (known := self.evidence.result.optimum):
            return known.upper / self.unit
        return opt(self.evidence.instance.map_numbers(self.rounded.__getitem__)).upper

    @cached_property
    def moments(self) -> list[Moment]:
        """The state at each trace event `fractional`, in order."""
        moments, counts = [], [0] * len(self.opening)
        for note in self.evidence.events():
            if note.event == "fractional":
                facts = note.facts
                for facility, (count, _) in facts["y"].items():
                    counts[facility] = count
                where = facts["client"], facts["dual"].value, facts["x"]
                moments.append(Moment(*where, tuple(counts), self.opened(note.acts), facts))
        return moments

    @cached_property
    def finals(self) -> list[Moment]:
        """The last moment of each client."""
        return list({moment.client: moment for moment in self.moments}.values())

    def changes(self) -> Iterator[tuple[Moment, Moment]]:
        """Return the moments before and after each update operation, or batch of operations."""
        pairs = zip(self.moments, self.moments[1:], strict=False)
        return ((before, after) for before, after in pairs if before.client == after.client)

    def opened(self, acts: int | None = None) -> frozenset[int]:
        """Return the facilities opened by the first `acts` actions, or by the whole run."""
        solution = self.evidence.result.solution[:acts]
        return frozenset(act.action[1] for act in solution if act.action[0] != "connect")

    def traced(self, event: str) -> list[dict[str, Any]]:
        """Return the data of each trace event with this name, in order."""
        return [facts for _, facts in events(self.evidence, event)]

    def y(self, facility: int, count: int) -> Interval:
        """Return an interval that contains the facility's y after `count` augmentations."""
        return _augmented(self.opening[facility], count, len(self.opening))

    def mass(self, facilities: list[int], counts: tuple[int, ...] | list[int]) -> Interval:
        """Return an interval that contains the sum of y over these facilities."""
        ys = [self.y(facility, counts[facility]) for facility in facilities]
        return Interval(sum((y.low for y in ys), ZERO), sum((y.high for y in ys), ZERO))

    def within(self, client: int, distance: int) -> list[int]:
        """Return the set S of the thesis: the facilities within this distance of the client."""
        return [facility for facility, t in self.reach[client].items() if t <= distance]

    def connection_cost(self, moment: Moment) -> Number:
        """Return the fractional connection cost X of the moment's client: the sum of t * x."""
        return sum((t * x for t, x in zip(self.distances, moment.x, strict=False)), ZERO)

    @cached_property
    def fractional_opening(self) -> Interval:
        """The fractional opening cost Y at the end of the run: the sum of cost * y."""
        counts = self.moments[-1].counts if self.moments else ()
        ys = [(self.opening[f], self.y(f, count)) for f, count in enumerate(counts)]
        low = sum((cost * y.low for cost, y in ys), ZERO)
        high = sum((cost * y.high for cost, y in ys), ZERO)
        return Interval(low, high)


@lru_cache(maxsize=1)
def record_of(evidence: Evidence) -> Record:
    """Return the record of a run. It is cached, so that all claims about the run share it."""
    return Record(evidence)


@lru_cache(maxsize=4096)
def _augmented(cost: int, count: int, facilities: int) -> Interval:
    """Return an interval that contains y = ((1 + 1/cost)^count - 1) / |F|.

    The interval is a single point as long as the power fits in the working precision. A free
    facility has y = 1.
    """
    if not cost:
        return point(ONE)
    ends = []
    for rounding in (gmpy2.RoundDown, gmpy2.RoundUp):
        with gmpy2.context(precision=256 + cost.bit_length(), round=rounding):
            ends.append((exact(gmpy2.mpfr(Number(cost + 1, cost)) ** count) - 1) / facilities)
    return Interval(*ends)
