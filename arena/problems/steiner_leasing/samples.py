"""Generates leasing inputs: a fixed setting of a given size, and random inputs."""

from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number
from arena.model.metrics import Line, Tree
from arena.model.metrics.shapes import regular_metric
from arena.problems.steiner_leasing.model import MODELS, PERMIT, Lease, Request, Setting
from arena.toolkit import generators

_MAX_KINDS = 20
_REQUESTS_BETWEEN_PAUSES = 14
# The ratios between the costs of consecutive kinds. A repeated entry is more likely.
_COST_FACTORS = (*map(Number, (2, 2, 2, 4, 3)), Number(3, 2), Number(64))


def regular_setting(
    *, metric: object = "graph", n: object = 6, leases: object = 3, model: object = "interval"
) -> Setting:
    """Return a regular metric rooted at point 0, with geometrically growing leases.

    Kind i costs 2^i and lasts M^i, where M is the least power of two that is at least 2 * leases.
    """
    kinds = Field(leases, "leases").whole(1, _MAX_KINDS)
    growth = Number(1 << (2 * kinds - 1).bit_length())
    space = Line([ZERO, ONE]) if metric == PERMIT else regular_metric(metric, n)
    lease_kinds = tuple(Lease(growth**i, Number(2**i)) for i in range(kinds))
    return Setting(space, 0, lease_kinds, Field(model, "model").one_of(MODELS))


def draw_setting(
    source: generators.Source,
    *,
    metric: object = "any",
    n: object = None,
    leases: object = None,
    model: object = "any",
) -> Setting:
    """Draw a setting. A size that is None is chosen at random."""
    chosen = Field(model, "model").one_of((*MODELS, "any"))
    if chosen == "any":
        chosen = generators.one_of(source, ("interval", *MODELS))
    points = None if n is None else generators.size(source, "n", n, 0, 0)
    if metric == PERMIT:
        space = regular_setting(metric=PERMIT).metric
    else:
        space = generators.metric(source, metric, points or 2, points or 6)
    lease_kinds = [
        Lease(
            generators.one_of(source, (ONE, ONE, ONE / 2)),
            generators.one_of(source, (ONE, ONE, ONE / 2)),
        )
    ]
    for _ in range(generators.size(source, "leases", leases, 1, 3) - 1):
        duration = lease_kinds[-1].duration * (2 << source.integer(0, 4))
        cost = lease_kinds[-1].cost * generators.one_of(source, _COST_FACTORS)
        lease_kinds.append(Lease(duration, cost))
    # Sometimes the kinds are out of order, and one may be free or never worth buying.
    if source.integer(0, 5) == 5:
        place = source.integer(0, len(lease_kinds) - 1)
        lease_kinds[place] = lease_kinds[place]._replace(cost=generators.number(source))
        lease_kinds.reverse()
    if chosen == "standard":
        lease_kinds = [
            Lease(d * Number(4 + source.integer(0, 3), 4), cost) for d, cost in lease_kinds
        ]
    return Setting(space, source.integer(0, space.n - 1), tuple(lease_kinds), chosen)


def draw_requests(source: generators.Source, setting: Setting, most: int) -> list[Request]:
    """Draw at most `most` requests.

    Most gaps are about as long as the shortest lease, which makes the choice of a kind hard.
    """
    short = min(lease.duration for lease in setting.leases)
    gaps = (short, short, short / 4, short / 4, short / 2, 2 * short)

    def arrival(source: generators.Source) -> tuple[Number, int]:
        usual = source.integer(0, 7) < 7
        gap = generators.one_of(source, gaps) if usual else generators.positive(source)
        return gap, source.integer(0, setting.metric.n - 1)

    # In the standard model on a metric with cycles, OPT is very slow on a long run of requests. A
    # pause as long as the longest lease splits the input into independent parts.
    slow = setting.model == "standard" and not isinstance(setting.metric, Line | Tree)
    pause = max(lease.duration for lease in setting.leases) if slow else ZERO
    clock, requests = ZERO, []
    for gap, at in generators.pattern(source, arrival, most):
        requests.append(Request(clock, at))
        clock += gap
        if len(requests) % _REQUESTS_BETWEEN_PAUSES == 0:
            clock += pause
    return requests
