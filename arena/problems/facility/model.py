"""The metric and the opening costs of a facility location input."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import Mapper, Number, text
from arena.model import problem
from arena.model.clairvoyance import clairvoyance_json, read_clairvoyance
from arena.model.metrics import Metric, Tree, Uniform, read_metric
from arena.model.timed import TimedRequest as Request

__all__ = ["Request", "Setting"]


@dataclass(frozen=True)
class Setting(problem.OnMetric):
    """`opening` is one price for all points, or one for each, with None where none may open."""

    metric: Metric
    opening: Number | tuple[Number | None, ...]
    clairvoyant: bool = field(default=True, kw_only=True)

    sizes_for_bounds = {
        "n": lambda setting, requests: setting.metric.n,
        "m": lambda setting, requests: len(requests),
        "D": lambda setting, requests: setting.metric.diameter,
        "h": lambda setting, requests: max(getattr(setting.metric, "depth", [0])),
        "f": lambda setting, requests: max(setting.prices(), default=0),
    }

    def price(self, point: int) -> Number | None:
        return self.opening[point] if isinstance(self.opening, tuple) else self.opening

    def prices(self) -> list[Number]:
        listed = self.opening if isinstance(self.opening, tuple) else [self.opening]
        return [price for price in listed if price is not None]

    def sites(self, requested: Iterable[int]) -> dict[int, Number]:
        """The price of each point that is worth opening for requests at these points."""
        points: Iterable[int] = range(self.metric.n)
        if isinstance(self.metric, Uniform) and not isinstance(self.opening, tuple):
            points = sorted(set(requested))
        return {point: price for point in points if (price := self.price(point)) is not None}

    @classmethod
    def read(cls, data: Field) -> Self:
        data.only("metric", "opening", "clairvoyant")
        return cls(*read_sites(data), clairvoyant=read_clairvoyance(data))

    def to_json(self) -> dict[str, Any]:
        opening = (
            list(map(text, self.opening)) if isinstance(self.opening, tuple) else text(self.opening)
        )
        veil = clairvoyance_json(self.clairvoyant)
        return {"metric": self.metric.to_json(), "opening": opening, **veil}

    def read_request(self, data: Field) -> Request:
        return Request.read(data, self.metric.n, waiting=True)

    def check(self, requests: Sequence[Request]) -> None:
        if requests and not self.prices():
            raise InputError("setting.opening: no point may open, so no request can be served")

    def _priced(self, change: Mapper) -> Self:
        if not isinstance(self.opening, tuple):
            return replace(self, opening=change(self.opening))
        return replace(self, opening=tuple(p if p is None else change(p) for p in self.opening))

    def map_numbers(self, change: Mapper) -> Self:
        return super().map_numbers(change)._priced(change)

    def conditions(self) -> Iterable[Number]:
        return [*super().conditions(), *self.prices()]

    def repaired(self) -> Self:
        return super().repaired()._priced(abs)

    def on(self, metric: Metric) -> Self:
        """A new point has the price of the nearest old one."""
        if not isinstance(self.opening, tuple) or metric.n <= self.metric.n:
            return super().on(metric)
        old = range(self.metric.n)
        nearest = [min((metric.dist(p, q), q) for q in old)[1] for p in range(len(old), metric.n)]
        return replace(self, metric=metric, opening=(*self.opening, *map(self.price, nearest)))

    def only(
        self, points: Iterable[int], requests: Sequence[Request]
    ) -> tuple[Self, list[Request]]:
        """The input on these points and the requested ones. A tree keeps the ways to them."""
        kept = list(dict.fromkeys([*(request.at for request in requests), *points])) or [0]
        if isinstance(self.metric, Tree):
            metric, kept = self.metric.pruned(kept)
            setting = replace(self, metric=metric)
        else:
            setting = replace(self, metric=self.metric.restricted(kept))
        if isinstance(self.opening, tuple):
            setting = replace(setting, opening=tuple(map(self.price, kept)))
        return setting, [request._replace(at=kept.index(request.at)) for request in requests]

    def smaller(self, requests: Sequence[Request]) -> Iterator[tuple[Self, list[Request]]]:
        everything = range(min(self.metric.n, 50))
        for points in ([], *([p for p in everything if p != gone] for gone in everything)):
            if (fewer := self.only(points, requests))[0].prices():
                yield fewer


def read_sites(data: Field) -> tuple[Metric, Number | tuple[Number | None, ...]]:
    metric, opening = read_metric(data["metric"]), data["opening"]
    if not isinstance(opening.value, list | tuple):
        return metric, opening.number(least=0)
    prices = opening.items(length=metric.n)
    return metric, tuple(None if price.value is None else price.number(least=0) for price in prices)
