"""The user's limits on the numbers of an instance: `tick`, `price` and `distance`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from arena.base.errors import quote
from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number, numbers_in
from arena.base.options import defaults
from arena.model.delays import Delay
from arena.model.metrics import Line, Metric
from arena.model.problem import OnMetric, Problem

# With a tick, no gap, deadline, price or distance is longer than this many, unless the user says
# so. No delay grows more slowly than `_MIN_RATE`. An algorithm that polls then ends soon enough.
MAX_TICKS = 100
_MIN_RATE = Number(1, 8)


class Range(NamedTuple):
    """The numbers from `low` to `high`."""

    low: Number
    high: Number

    @classmethod
    def read(cls, data: Field) -> "Range":
        """Read one number, or two as "LOW..HIGH"."""
        ends = data.value.split("..") if isinstance(data.value, str) else [data.value]
        if len(ends) > 2 or isinstance(data.value, list | tuple):
            raise data.error(f"expected a number or LOW..HIGH, found {quote(data.value)}")
        low = Field(ends[0], data.place).number(least=0)
        return cls(low, Field(ends[-1], data.place).number(least=low))

    def clamp(self, value: Number) -> Number:
        return min(max(value, self.low), self.high)


@lru_cache(maxsize=64)
def range_names(problem: Problem) -> list[str]:
    """The options of `Ranges` that mean something for a problem, and that it has not taken."""
    names = ["tick"] if problem.referee.timed else []
    if problem.setting.price_places is not None:
        names.append("price")
    if issubclass(problem.setting, OnMetric):
        names.append("distance")
    return [name for name in names if name not in defaults(problem.draw_setting)]


@dataclass(frozen=True)
class Ranges:
    """Limits that every instance of a search keeps to. None means no limit.

    Attributes:
        tick: Every arrival and deadline is a multiple of this.
        price: The range of the setting's prices.
        distance: The range of the distance between two distinct points.
    """

    tick: Number | None = None
    price: Range | None = None
    distance: Range | None = None

    @classmethod
    def take(cls, problem: Problem, options: dict[str, Any]) -> "Ranges":
        """Remove the problem's `range_names` from the options, and read them."""
        read: dict[str, Any] = {}
        for name in range_names(problem):
            if (value := options.pop(name, None)) is not None:
                given = Field(value, name)
                read[name] = given.number(above=0) if name == "tick" else Range.read(given)
        return cls(**read)

    def __bool__(self) -> bool:
        return bool(self.tick or self.price or self.distance)

    def to_json(self) -> dict[str, str]:
        """The options from which `take` builds equal ranges."""
        options = {"tick": str(self.tick)} if self.tick else {}
        for name, ends in (("price", self.price), ("distance", self.distance)):
            if ends:
                options[name] = "..".join(dict.fromkeys(map(str, ends)))
        return options

    def setting(self, setting: Any) -> Any:
        """Return a nearby setting that keeps to the ranges, or None if there is none."""
        return _fitted_setting(self, setting) if self else setting

    def requests(self, requests: Sequence[Any]) -> Sequence[Any]:
        """Round timed requests to the tick, and shorten long gaps."""
        if not (tick := self.tick):
            return requests

        def ticks(time: Number) -> int:
            return int(time / tick + Number(1, 2))

        fitted, before, now = [], 0, 0
        for request in requests:
            now += min(ticks(request.t) - before, MAX_TICKS)
            before = ticks(request.t)
            due = request.deadline
            if due is not None:
                due = (now + min(ticks(due) - before, MAX_TICKS)) * tick
            delay = _moderate(request.delay, tick)
            fitted.append(request._replace(t=now * tick, deadline=due, delay=delay))
        return fitted


def _moderate(delay: Delay, tick: Number) -> Delay:
    if delay.corners and delay.corners[-1][0] > MAX_TICKS * tick:
        delay = Delay(delay.rate)
    return replace(delay, rate=_MIN_RATE) if delay.rate < _MIN_RATE else delay


@lru_cache(maxsize=256)
def _fitted_setting(ranges: Ranges, setting: Any) -> Any:
    if ranges.tick and not (ranges.price or ranges.distance):
        longest = max(map(abs, numbers_in(setting.map_numbers)), default=ZERO)
        if longest > MAX_TICKS * ranges.tick:
            return setting.map_numbers(lambda x: x * MAX_TICKS * ranges.tick / longest)
        return setting
    usual = Range(ZERO, MAX_TICKS * ranges.tick) if ranges.tick else None
    distance = (ranges.distance or usual) if isinstance(setting, OnMetric) else None
    if distance:
        setting = setting.on(_fitted_metric(setting.metric, distance))
    if (price := ranges.price or usual) and setting.price_places is not None:
        values = numbers_in(setting.map_numbers)
        for place in setting.price_places(len(values)):
            values[place] = price.clamp(values[place])
        rest = iter(values)
        setting = setting.map_numbers(lambda _: next(rest))
    if ranges.distance and not _is_within(setting.metric, ranges.distance):
        return None
    return setting if all(slack >= 0 for slack in setting.conditions()) else None


def _is_within(metric: Metric, ends: Range) -> bool:
    pairs = combinations(range(2 if metric.kind == "uniform" else metric.n), 2)
    return metric.n < 2 or all(ends.low <= metric.dist(a, b) <= ends.high for a, b in pairs)


def _fitted_metric(metric: Metric, ends: Range) -> Metric:
    """Lengthen the short distances, and then shrink what exceeds the least until all fit."""
    if _is_within(metric, ends):
        return metric
    fitted = metric
    for halvings in (0, 1, 2, 3, 4, None):
        share = ZERO if halvings is None else ONE / 2**halvings

        def length(old: Number, share: Number = share) -> Number:
            return ends.low + (ends.clamp(old) - ends.low) * share

        if isinstance(metric, Line):
            order = sorted(range(metric.n), key=metric.points.__getitem__)
            places = {order[0]: ZERO}
            for left, right in pairwise(order):
                places[right] = places[left] + length(metric.dist(left, right))
            fitted = Line(places[point] for point in range(metric.n))
        else:
            fitted = metric.map_numbers(length).repaired()
        if _is_within(fitted, ends):
            break
    return fitted
