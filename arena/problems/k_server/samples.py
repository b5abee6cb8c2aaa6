"""Fixed and random k-server inputs, built from the size options."""

from arena.base.fields import Field
from arena.model.metrics.shapes import MAX_POINTS, regular_metric
from arena.problems.k_server.model import Request, Setting
from arena.toolkit import generators


def regular_setting(*, k: object = 3, n: object = None, metric: object = "uniform") -> Setting:
    """Build the setting with k servers on the first of n points. By default n is k + 1."""
    servers = Field(k, "k").whole(1, MAX_POINTS - 1)
    space = regular_metric(metric, servers + 1 if n is None else n)
    return Setting(space, tuple(server % space.n for server in range(servers)))


def draw_setting(
    source: generators.Source, *, k: object = None, n: object = None, metric: object = "any"
) -> Setting:
    """Draw a random setting. Sizes that are not given vary.

    On a uniform metric the servers start on distinct points, since a cache holds each page once.
    """
    points = None if n is None else generators.size(source, "n", n, 0, 0)
    max_servers = 4 if points is None else min(4, max(1, points - 1))
    servers = generators.size(source, "k", k, 1, max_servers)
    space = generators.metric(source, metric, points or servers + 1, points or servers + 3)
    may_share = space.kind != "uniform" and source.integer(0, 3) == 3
    free, starts = list(range(space.n)), []
    for _ in range(servers):
        starts.append(generators.one_of(source, free))
        if not may_share and len(free) > 1:
            free.remove(starts[-1])
    return Setting(space, tuple(starts))


def draw_requests(source: generators.Source, setting: Setting, most: int) -> list[Request]:
    """Draw at most `most` requests, in blocks that may repeat."""
    return generators.pattern(source, lambda s: Request(s.integer(0, setting.metric.n - 1)), most)
