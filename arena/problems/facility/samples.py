"""Fixed and random facility location inputs, built from the size options."""

from arena.base.fields import Field
from arena.base.numbers import ONE, Number
from arena.model.metrics import Metric, Tree
from arena.model.metrics.shapes import regular_metric
from arena.problems.facility.model import Request, Setting
from arena.toolkit import generators

_OPENING = ("same", "rising", "any")


def regular_setting(*, n: object = 7, metric: object = "hst", price: object = 4) -> Setting:
    """Build the setting with n points, each with the opening cost `price`."""
    return Setting(regular_metric(metric, n), Field(price, "price").number(least=0))


def draw_sites(
    source: generators.Source, n: object, metric: object, opening: object
) -> tuple[Metric, Number | tuple[Number | None, ...]]:
    """Draw a metric and its opening costs.

    `opening` is "same" for one cost, "rising" for costs that never fall from the root of a tree
    downwards, or "any".
    """
    least = generators.size(source, "n", n, 1, 4)
    space = generators.metric(source, metric, least, 8 if n is None else least)
    # The algorithm faces a real trade-off only if opening costs are comparable to the distances.
    unit = generators.one_of(source, (space.diameter or ONE, (space.diameter or ONE) / 4, ONE))

    def price(source: generators.Source) -> Number:
        return unit * generators.one_of(source, (ONE, generators.number(source)))

    kind = Field(opening, "opening").one_of(_OPENING)
    if kind == "same" or not source.integer(0, 2):
        return space, price(source)
    prices = source.many(price, space.n, space.n)
    if kind == "any":
        barred = source.many(lambda s: s.integer(1, space.n), 0, space.n // 2)
        return space, tuple(None if point in barred else p for point, p in enumerate(prices))
    if not isinstance(space, Tree):
        return space, prices[0]
    return space, tuple(max(prices[up] for up in space.path_to(node)) for node in range(space.n))


def draw_setting(
    source: generators.Source, *, n: object = None, metric: object = "any", opening: object = "any"
) -> Setting:
    """Draw a random setting. Sizes that are not given vary."""
    return Setting(*draw_sites(source, n, metric, opening))


def draw_requests(
    source: generators.Source, setting: Setting, most: int, *, waiting: object = "any"
) -> list[Request]:
    """Draw at most `most` requests, on a time scale that suits the opening costs."""
    unit = max(setting.prices(), default=ONE) or ONE
    return generators.timed_requests(source, range(setting.metric.n), most, waiting, unit)
