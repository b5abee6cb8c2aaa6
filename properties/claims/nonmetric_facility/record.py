"""A run of non-metric facility location or set cover, in the terms of Schmidt 2021, chapter 2.

A set is a facility and an element a client, with free edges. Costs are rounded to powers of two
here anew, and what is open comes from the refereed actions.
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
    """A trace event `fractional` of INT, with each facility's count of augmentations."""

    client: int
    operations: int
    x: tuple[Number, ...]
    counts: tuple[int, ...]
    opened: frozenset[int]
    facts: dict[str, Any]


class Record:
    def __init__(self, evidence: Evidence) -> None:
        self.evidence, instance = evidence, evidence.instance
        costs = instance.numbers()
        self.unit = min(filter(None, costs), default=ONE)
        self.up = {c: Number(2) ** ceil_log(c / self.unit) if c else ZERO for c in set(costs)}
        # A bound loses a factor 2 unless rounding changes nothing.
        self.slack = 1 if all(up * self.unit == cost for cost, up in self.up.items()) else 2
        setting = evidence.setting
        if instance.problem.name == "set-cover":
            opening = [one.cost for one in setting.sets]
            reach = [dict.fromkeys(setting.holding[e], ZERO) for e in range(setting.elements)]
        else:
            opening, reach = setting.opening, [setting.reach[c] for c in range(setting.clients)]
        self.opening = [int(self.up[cost]) for cost in opening]
        self.reach = [{f: int(self.up[t]) if t else 0 for f, t in row.items()} for row in reach]
        self.clients: list[int] = list(dict.fromkeys(request[0] for request in evidence.requests))
        positive = {t for row in self.reach for t in row.values() if t}
        self.distances = [0, *sorted(positive)[:1]]
        while self.distances[-1] < max(positive, default=0):
            self.distances.append(2 * self.distances[-1])
        self.elements = max(2, len(self.reach) * len(self.distances))  # l
        self.rounds = len(opening).bit_length()  # B = ceil(log(|F| + 1))
        self.overshoot = max(2, self.rounds)  # V

    @cached_property
    def optimum(self) -> Number:
        """OPT on the rounded costs, or an upper bound."""
        if self.slack == 1 and (known := self.evidence.result.optimum):
            return known.upper / self.unit
        return opt(self.evidence.instance.map_numbers(self.up.__getitem__)).upper

    @cached_property
    def moments(self) -> list[Moment]:
        moments, counts = [], [0] * len(self.opening)
        for note in self.evidence.result.game.notes or ():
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
        """The moments before and after each update operation, or run of them."""
        pairs = zip(self.moments, self.moments[1:], strict=False)
        return ((before, after) for before, after in pairs if before.client == after.client)

    def opened(self, acts: int | None = None) -> frozenset[int]:
        solution = self.evidence.result.solution[:acts]
        return frozenset(act.action[1] for act in solution if act.action[0] != "connect")

    def traced(self, event: str) -> list[dict[str, Any]]:
        return [facts for _, facts in events(self.evidence, event)]

    def y(self, facility: int, count: int) -> Interval:
        return _augmented(self.opening[facility], count, len(self.opening))

    def mass(self, facilities: list[int], counts: tuple[int, ...] | list[int]) -> Interval:
        ys = [self.y(facility, counts[facility]) for facility in facilities]
        return Interval(sum((y.low for y in ys), ZERO), sum((y.high for y in ys), ZERO))

    def within(self, client: int, distance: int) -> list[int]:
        """S: the facilities that are no further from the client than this."""
        return [facility for facility, t in self.reach[client].items() if t <= distance]

    def invested(self, moment: Moment) -> Number:
        """X of the client: the sum of t x."""
        return sum((t * x for t, x in zip(self.distances, moment.x, strict=False)), ZERO)

    @cached_property
    def fractional_opening(self) -> Interval:
        """Y at the end: the sum of cost y."""
        counts = self.moments[-1].counts if self.moments else ()
        ys = [(self.opening[f], self.y(f, count)) for f, count in enumerate(counts)]
        low, high = (sum((cost * y[end] for cost, y in ys), ZERO) for end in (0, 1))
        return Interval(low, high)


@lru_cache(maxsize=1)
def record_of(evidence: Evidence) -> Record:
    return Record(evidence)


@lru_cache(maxsize=4096)
def _augmented(cost: int, count: int, facilities: int) -> Interval:
    """y = ((1 + 1/cost)^count - 1) / |F|. It is exact while it is short."""
    if not cost:
        return point(ONE)
    ends = []
    for rounding in (gmpy2.RoundDown, gmpy2.RoundUp):
        with gmpy2.context(precision=256 + cost.bit_length(), round=rounding):
            ends.append((exact(gmpy2.mpfr(Number(cost + 1, cost)) ** count) - 1) / facilities)
    return Interval(*ends)
