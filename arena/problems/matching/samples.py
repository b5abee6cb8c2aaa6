"""Fixed and random matching inputs, built from the size options."""

from arena.base.numbers import ZERO, Number
from arena.model.metrics.shapes import regular_metric
from arena.problems.matching.model import Request, Setting
from arena.toolkit import generators


def regular_setting(*, n: object = 6, metric: object = "line") -> Setting:
    """Build the fixed setting for the given sizes."""
    return Setting(regular_metric(metric, n))


def draw_setting(source: generators.Source, *, n: object = None, metric: object = "any") -> Setting:
    """Draw a random setting. Sizes that are not given vary."""
    least = generators.size(source, "n", n, 1, 4)
    return Setting(generators.metric(source, metric, least, 8 if n is None else least))


def draw_requests(source: generators.Source, setting: Setting, most: int) -> list[Request]:
    """Draw an even number of requests, at most `most`."""

    def arrival(source: generators.Source) -> tuple[Number, int]:
        return generators.number(source), source.integer(0, setting.metric.n - 1)

    clock, requests = ZERO, []
    # Two at a time, so that a shrinker can drop requests and keep their number even.
    for two in source.many(lambda s: (arrival(s), arrival(s)), 0, most // 2):
        for gap, at in two:
            clock += gap
            requests.append(Request(clock, at))
    return requests
