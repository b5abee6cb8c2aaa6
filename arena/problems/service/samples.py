"""Generates service inputs: a fixed setting of a given size, and random inputs."""

from arena.base.fields import Field
from arena.base.numbers import ONE
from arena.model.metrics.shapes import MAX_POINTS, regular_metric, shape_names
from arena.problems.service import structured_samples
from arena.problems.service.model import Request, Setting
from arena.toolkit import generators


def regular_setting(
    *, k: object = 1, n: object = 7, metric: object = "hst", clairvoyant: object = True
) -> Setting:
    """Return a regular metric of n points, with the k servers on its last points."""
    space, servers = regular_metric(metric, n), Field(k, "k").whole(1, MAX_POINTS)
    starts = tuple((-1 - server) % space.n for server in range(servers))
    return Setting(space, starts, Field(clairvoyant, "clairvoyant").flag())


def draw_setting(
    source: generators.Source,
    *,
    k: object = None,
    n: object = None,
    metric: object = "any",
    clairvoyant: object = True,
) -> Setting:
    """Draw a setting. A size that is None is chosen at random."""
    servers = 1
    if k is not None or source.integer(0, 1):
        servers = generators.size(source, "k", k, 1, 3)
    is_clairvoyant = Field(clairvoyant, "clairvoyant").flag()
    shapes = [shape for shape in structured_samples.SHAPES if shape in shape_names(metric)]
    if shapes and n is None and source.integer(0, 2) == 2:
        tree, start = structured_samples.SHAPES[generators.one_of(source, shapes)](source)
        return Setting(tree, (start,) * servers, is_clairvoyant)
    points = None if n is None else generators.size(source, "n", n, 0, 0)
    space = generators.metric(source, metric, points or servers + 1, points or servers + 6)
    # The servers usually start on distinct points.
    free, starts = list(range(space.n)), []
    for _ in range(servers):
        starts.append(generators.one_of(source, free))
        if len(free) > 1 and source.integer(0, 3) < 3:
            free.remove(starts[-1])
    return Setting(space, tuple(starts), is_clairvoyant)


def draw_requests(
    source: generators.Source, setting: Setting, most: int, *, waiting: object = "any"
) -> list[Request]:
    """Draw at most `most` requests. On a tree with many leaves they are usually structured."""
    metric = setting.metric
    if structured_samples.has_room(metric, most) and source.integer(0, 3):
        return structured_samples.requests(source, setting, most, waiting)
    unit = metric.dist(setting.servers[0], metric.n - 1) or metric.dist(0, metric.n // 2) or ONE
    return generators.timed_requests(source, range(metric.n), most, waiting, unit)
