"""The setting of facility location: a metric and opening costs. Its requests are timed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import Mapper, Number, numbers_in, text
from arena.model import problem
from arena.model.clairvoyance import clairvoyance_json, read_clairvoyance
from arena.model.metrics import Metric, Tree, Uniform, read_metric
from arena.model.timed import TimedRequest as Request

__all__ = ["Request", "Setting"]


@dataclass(frozen=True)
class Setting(problem.OnMetric):
    """What a facility location algorithm knows in advance: the metric and the opening costs.

    A bound may use the names `n` (points), `m` (requests), `D` (the diameter), `h` (the depth of a
    tree, or else 0) and `f` (the highest opening cost).

    Attributes:
        metric: The metric space. Its points are the integers 0 to `metric.n - 1`.
        opening: One opening cost for all points, or a tuple with one for each point, with None
            where no facility may open. `price` reads either form.
        clairvoyant: Whether the algorithm sees a request's deadline or delay function on arrival.

    Examples:
        >>> import arena
        >>> setting = arena.Instance.from_json({
        ...     "problem": "facility",
        ...     "setting": {"metric": {"kind": "line", "points": [0, 3]}, "opening": [2, None]},
        ...     "requests": [],
        ... }).setting
        >>> print(setting.price(0), setting.price(1))
        2 None
    """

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
        """Return the cost of opening a facility at a point.

        Args:
            point: A point of the metric.

        Returns:
            The opening cost, or None if no facility may open there.
        """
        return self.opening[point] if isinstance(self.opening, tuple) else self.opening

    def prices(self) -> list[Number]:
        """Return the opening costs other than None. A cost for all points is listed once."""
        listed = self.opening if isinstance(self.opening, tuple) else [self.opening]
        return [price for price in listed if price is not None]

    def sites(self, requested: Iterable[int]) -> dict[int, Number]:
        """List the points that an optimal solution may need to open.

        These are all points where a facility may open. On a uniform metric with a single opening
        cost, the requested points are enough.

        Args:
            requested: The points of the requests.

        Returns:
            The opening cost of each such point.
        """
        points: Iterable[int] = range(self.metric.n)
        if isinstance(self.metric, Uniform) and not isinstance(self.opening, tuple):
            points = sorted(set(requested))
        return {point: price for point in points if (price := self.price(point)) is not None}

    @classmethod
    def read(cls, data: Field) -> Self:
        """Read a setting from its JSON form.

        Args:
            data: The value of the key `setting` in an instance file.

        Returns:
            The setting.

        Raises:
            InputError: If a key is missing, unknown or invalid.
        """
        data.only("metric", "opening", "clairvoyant")
        return cls(*read_sites(data), clairvoyant=read_clairvoyance(data))

    def to_json(self) -> dict[str, Any]:
        """Return the setting in the form that an instance file uses."""
        opening = (
            list(map(text, self.opening)) if isinstance(self.opening, tuple) else text(self.opening)
        )
        clairvoyance = clairvoyance_json(self.clairvoyant)
        return {"metric": self.metric.to_json(), "opening": opening, **clairvoyance}

    def read_request(self, data: Field) -> Request:
        """Read one request from its JSON form.

        Args:
            data: One entry of the list `requests` in an instance file.

        Returns:
            The request.

        Raises:
            InputError: If the entry is not a valid request in this setting.
        """
        return Request.read(data, self.metric.n, waiting=True)

    def check(self, requests: Sequence[Request]) -> None:
        """Check that the requests can be served.

        Args:
            requests: All requests of an instance.

        Raises:
            InputError: If there is a request, but no point where a facility may open.
        """
        if requests and not self.prices():
            raise InputError("setting.opening: no point may open, so no request can be served")

    def _map_prices(self, change: Mapper) -> Self:
        if not isinstance(self.opening, tuple):
            return replace(self, opening=change(self.opening))
        return replace(self, opening=tuple(p if p is None else change(p) for p in self.opening))

    def price_places(self, count: int) -> Iterable[int]:
        """The opening costs follow the numbers of the metric."""
        return range(len(numbers_in(self.metric.map_numbers)), count)

    def map_numbers(self, change: Mapper) -> Self:
        """Apply a function to every distance and opening cost.

        Args:
            change: Maps an old number to the new one.

        Returns:
            The new setting, which is not checked.
        """
        return super().map_numbers(change)._map_prices(change)

    def conditions(self) -> Iterable[Number]:
        """Return the amounts that must be at least 0: the metric's, and the costs."""
        return [*super().conditions(), *self.prices()]

    def repaired(self) -> Self:
        """Return a valid setting, with a repaired metric and absolute opening costs."""
        return super().repaired()._map_prices(abs)

    def on(self, metric: Metric) -> Self:
        """Replace the metric. An added point gets the opening cost of the nearest old point.

        Args:
            metric: The new metric, in which the old points keep their numbers.

        Returns:
            The new setting.
        """
        if not isinstance(self.opening, tuple) or metric.n <= self.metric.n:
            return super().on(metric)
        old = range(self.metric.n)
        nearest = [min((metric.dist(p, q), q) for q in old)[1] for p in range(len(old), metric.n)]
        return replace(self, metric=metric, opening=(*self.opening, *map(self.price, nearest)))

    def only(
        self, points: Iterable[int], requests: Sequence[Request]
    ) -> tuple[Self, list[Request]]:
        """Restrict an input to the given points and the requested ones.

        A tree also keeps the paths to them.

        Args:
            points: The points to keep besides the requested ones.
            requests: The requests.

        Returns:
            The restricted setting, and the requests with their points renumbered.
        """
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
        """Propose versions of an input with fewer points, for shrinking a counterexample.

        Args:
            requests: The requests.

        Yields:
            A setting and its requests: first on the requested points alone, and then on those and
                all but one of the first 50 points. Some facility may open in each.
        """
        candidates = range(min(self.metric.n, 50))
        all_but_one = [[p for p in candidates if p != removed] for removed in candidates]
        for points in [[], *all_but_one]:
            setting, renumbered = self.only(points, requests)
            if setting.prices():
                yield setting, renumbered


def read_sites(data: Field) -> tuple[Metric, Number | tuple[Number | None, ...]]:
    """Read the keys `metric` and `opening` of a setting."""
    metric, opening = read_metric(data["metric"]), data["opening"]
    if not isinstance(opening.value, list | tuple):
        return metric, opening.number(least=0)
    prices = opening.items(length=metric.n)
    return metric, tuple(None if price.value is None else price.number(least=0) for price in prices)
