"""Generated leasing inputs."""

from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number
from arena.model.metrics import Line, Tree
from arena.model.metrics.shapes import regular_metric
from arena.problems.steiner_leasing.model import MODELS, PERMIT, Lease, Request, Setting
from arena.toolkit import generators

_MAX_KINDS = 20
_STRETCH = 14
_COSTLIER = (*map(Number, (2, 2, 2, 4, 3)), Number(3, 2), Number(64))


def regular_setting(
    *, metric: object = "graph", n: object = 6, leases: object = 3, model: object = "interval"
) -> Setting:
    """Kind i costs 2^i and lasts M^i, where M is the least power of two from 2 * leases up."""
    kinds = Field(leases, "leases").whole(1, _MAX_KINDS)
    growth = Number(1 << (2 * kinds - 1).bit_length())
    space = Line([ZERO, ONE]) if metric == PERMIT else regular_metric(metric, n)
    menu = tuple(Lease(growth**i, Number(2**i)) for i in range(kinds))
    return Setting(space, 0, menu, Field(model, "model").one_of(MODELS))


def draw_setting(
    source: generators.Source,
    *,
    metric: object = "any",
    n: object = None,
    leases: object = None,
    model: object = "any",
) -> Setting:
    chosen = Field(model, "model").one_of((*MODELS, "any"))
    chosen = generators.one_of(source, ("interval", *MODELS)) if chosen == "any" else chosen
    points = None if n is None else generators.size(source, "n", n, 0, 0)
    if metric == PERMIT:
        space = regular_setting(metric=PERMIT).metric
    else:
        space = generators.metric(source, metric, points or 2, points or 6)
    menu = [
        Lease(
            generators.one_of(source, (ONE, ONE, ONE / 2)),
            generators.one_of(source, (ONE, ONE, ONE / 2)),
        )
    ]
    for _ in range(generators.size(source, "leases", leases, 1, 3) - 1):
        duration = menu[-1].duration * (2 << source.integer(0, 4))
        cost = menu[-1].cost * generators.one_of(source, _COSTLIER)
        menu.append(Lease(duration, cost))
    # Now and then the menu is out of order, or has a kind that is free or that nobody would buy.
    if source.integer(0, 5) == 5:
        place = source.integer(0, len(menu) - 1)
        menu[place] = menu[place]._replace(cost=generators.number(source))
        menu.reverse()
    if chosen == "standard":
        menu = [Lease(d * Number(4 + source.integer(0, 3), 4), cost) for d, cost in menu]
    return Setting(space, source.integer(0, space.n - 1), tuple(menu), chosen)


def draw_requests(source: generators.Source, setting: Setting, most: int) -> list[Request]:
    """Most gaps are about as long as the shortest lease, where the choice of a kind is hard."""
    short = min(lease.duration for lease in setting.leases)
    gaps = (short, short, short / 4, short / 4, short / 2, 2 * short)

    def arrival(source: generators.Source) -> tuple[Number, int]:
        gap = (
            generators.one_of(source, gaps)
            if source.integer(0, 7) < 7
            else generators.positive(source)
        )
        return gap, source.integer(0, setting.metric.n - 1)

    # Where leases overlap freely and there are cycles, a long stretch has a very slow optimum.
    slow = setting.model == "standard" and not isinstance(setting.metric, Line | Tree)
    pause = max(lease.duration for lease in setting.leases) if slow else ZERO
    clock, requests = ZERO, []
    for gap, at in generators.pattern(source, arrival, most):
        requests.append(Request(clock, at))
        clock += gap + pause * (len(requests) % _STRETCH == 0)
    return requests
