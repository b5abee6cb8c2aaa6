"""Search moves on the requests. Times rise strictly, and stay short numbers."""

from collections.abc import Callable, Iterable
from itertools import groupby

from arena.base.numbers import ZERO, Number, power_below
from arena.model.instance import Instance
from arena.problems.steiner_leasing import lease_mutations, metric_mutations
from arena.problems.steiner_leasing.model import Request, Setting
from arena.toolkit.mutations.parent import Parent

# Times are multiples of the shortest lease over about this.
_FINEST = 1024


def child(parent: Parent, setting: Setting, requests: Iterable[Request]) -> Instance | None:
    """Requests of one instant keep their order, and are spread over a short time."""
    ordered = sorted((r if r.t >= 0 else Request(ZERO, r.at) for r in requests), key=lambda r: r.t)
    short = power_below(min(lease.duration for lease in setting.leases))
    spread = _spread(ordered[: parent.most], short)
    if any((request.t / short).denominator > _FINEST for request in spread):
        spread = _spread([Request(t // short * short, at) for t, at in spread], short)
    return metric_mutations.child(parent, setting, spread)


def _spread(requests: list[Request], short: Number) -> list[Request]:
    groups = [list(group) for _, group in groupby(requests, key=lambda request: request.t)]
    spread = []
    for index, group in enumerate(groups, 1):
        if len(group) > 1:
            t = group[0].t
            end = min([t // short * short + short, *(g[0].t for g in groups[index : index + 1])])
            step = power_below((end - t) / len(group))
            group = [Request(t + place * step, at) for place, (_, at) in enumerate(group)]
        spread += group
    return spread


def _period(parent: Parent) -> Number:
    """Of some lease, and mostly of a short one."""
    durations: list[Number] = [lease.duration for lease in parent.setting.leases]
    return min(parent.rng.choices(durations, k=parent.rng.choice((1, 3, 8))))


def _some_time(parent: Parent, near: Number) -> Number:
    """That instant, a border of a period around it, or a period or part of one away."""
    period, rng = _period(parent), parent.rng
    border = (near // period + rng.choice((0, 1, 1))) * period
    away = rng.choice((-1, 1, 1)) * period
    return rng.choice((near, border, border, border - period / 16, near + away, near + away / 4))


def _some_point(parent: Parent) -> tuple[Setting, int]:
    rng, setting = parent.rng, parent.setting
    near = rng.choice(parent.requests).at
    if rng.random() < 0.4:
        return metric_mutations.new_point(parent, setting, rng.choice((near, near, setting.root)))
    return setting, rng.choice((near, rng.integer(0, setting.metric.n - 1)))


def _with_room(parent: Parent, more: int) -> list[Request]:
    kept = list(parent.requests)
    while kept and len(kept) + more > parent.most:
        kept.pop(parent.rng.integer(0, len(kept) - 1))
    return kept


def insert(parent: Parent) -> Instance | None:
    rng, (setting, at) = parent.rng, _some_point(parent)
    near = rng.choice((rng.choice(parent.requests), parent.requests[-1]))
    new, kept = Request(_some_time(parent, near.t), at), _with_room(parent, 1)
    return child(parent, setting, rng.choice(([new, *kept], [*kept, new])))


def delete(parent: Parent) -> Instance | None:
    start, end = parent.block()
    return child(parent, parent.setting, parent.requests[:start] + parent.requests[end:])


def relocate(parent: Parent) -> Instance | None:
    """One request, or all at its point."""
    (setting, at), chosen = _some_point(parent), parent.rng.choice(parent.requests)
    everyone = parent.rng.random() < 0.3
    moved = (
        Request(r.t, at) if r == chosen or (everyone and r.at == chosen.at) else r
        for r in parent.requests
    )
    return child(parent, setting, moved)


def swap(parent: Parent) -> Instance | None:
    requests, a = list(parent.requests), parent.place()
    b = parent.rng.choice((a - 1, parent.place()))
    (s, p), (t, q) = requests[a], requests[b]
    requests[a], requests[b] = Request(s, q), Request(t, p)
    return child(parent, parent.setting, requests)


def shift(parent: Parent) -> Instance | None:
    """Move a block, or all from its start on."""
    (start, end), requests = parent.block(), parent.requests
    end = parent.rng.choice((end, len(requests)))
    near = requests[parent.rng.choice((start, start, max(0, start - 1), parent.place()))].t
    by = _some_time(parent, near) - requests[start].t
    moved = [Request(t + by, at) for t, at in requests[start:end]]
    return child(parent, parent.setting, [*requests[:start], *moved, *requests[end:]])


def pace(parent: Parent) -> Instance | None:
    """Give each request of a block a period of its own."""
    (start, end), requests, period = parent.block(), parent.requests, _period(parent)
    first = requests[start].t
    paced = [Request(first + i * period, r.at) for i, r in enumerate(requests[start:end])]
    later = [Request(t + paced[-1].t - requests[end - 1].t, at) for t, at in requests[end:]]
    return child(parent, parent.setting, [*requests[:start], *paced, *later])


def _some_of(parent: Parent, block: list[Request]) -> list[int]:
    """Of its points: mostly one, or none."""
    rng, points = parent.rng, list(dict.fromkeys(request.at for request in block))
    return rng.sample(points, rng.choice((0, 1, 1, 1, rng.integer(1, len(points)))))


def _copies(
    parent: Parent,
    setting: Setting,
    block: list[Request],
    fresh: list[int],
    times: int,
    step: Number,
) -> tuple[Setting, list[Request]]:
    """The block so many times. Each copy has twins of its own in place of the `fresh` points."""
    twins: dict[int, list[int]] = {}
    for point in fresh:
        setting, twins[point] = metric_mutations.twins(parent, setting, point, times)
    return setting, [
        Request(t + copy * step, twins[at][copy] if at in twins else at)
        for copy in range(times)
        for t, at in block
    ]


def _outlasting(parent: Parent, setting: Setting, requests: list[Request]) -> Setting:
    """Perhaps with the longest lease made to cover all, so that OPT gains from the repeats."""
    if not parent.may_change() or parent.rng.random() < 0.3:
        return setting
    return lease_mutations.lasting(setting, max(request.t for request in requests))


def repeat(parent: Parent) -> Instance | None:
    """Follow a block with copies of it, each some whole periods later."""
    (start, end), requests, period = parent.block(), parent.requests, _period(parent)
    block, room = requests[start:end], parent.most - len(requests)
    step = ((block[-1].t - block[0].t) // period + 1) * period
    times = parent.rng.choice((1, 2, *[max(1, -(-room // len(block)))] * 2))
    shifted = [Request(t + step, at) for t, at in block]
    setting, copies = _copies(parent, parent.setting, shifted, _some_of(parent, block), times, step)
    later = [Request(t + times * step, at) for t, at in requests[end:]]
    whole = [*requests[:end], *copies, *later]
    return child(parent, _outlasting(parent, setting, whole), whole)


def tile(parent: Parent) -> Instance | None:
    """Start afresh from a round of a few requests, which comes once in each period.

    Often a newcomer joins the round, and is another point each time.
    """
    rng, setting, start = parent.rng, parent.setting, parent.place()
    old = parent.requests[start : start + rng.choice((1, 1, 1, 2, 2, 3, 4))]
    block = [Request(ZERO, request.at) for request in old]
    fresh = _some_of(parent, block)
    if rng.random() < 0.7:
        setting, point = metric_mutations.new_point(parent, setting, rng.choice(block).at)
        block.insert(rng.choice((0, rng.integer(0, len(block)))), Request(ZERO, point))
        fresh = rng.choice(([point], [point], [point], fresh))
    times = -(-parent.most // len(block))
    setting, requests = _copies(parent, setting, block, fresh, times, _period(parent))
    if rng.random() < 0.6:
        setting = metric_mutations.snapped(parent, setting, requests)
    return child(parent, _outlasting(parent, setting, requests), requests)


def duplicate(parent: Parent) -> Instance | None:
    """Add a twin of a point, and ask for it beside each request there, or a period later."""
    rng, point = parent.rng, parent.rng.choice(parent.requests).at
    setting, (twin,) = metric_mutations.twins(parent, parent.setting, point, 1)
    later = rng.choice((ZERO, ZERO, _period(parent)))
    copies = [Request(t + later, twin) for t, at in parent.requests if at == point]
    kept = parent.requests
    return child(parent, setting, rng.choice(([*copies, *kept], [*kept, *copies])))


def splice(parent: Parent) -> Instance | None:
    """Go on with the end of another good input, at the scale of this one's leases."""
    setting, mate = parent.setting, parent.mate
    factor = power_below(min(setting.leases).duration / min(mate.setting.leases).duration)
    kept = parent.requests[: parent.place() + 1]
    tail = mate.requests[parent.rng.integer(0, len(mate.requests) - 1) :]
    start = _some_time(parent, kept[-1].t)
    more = (Request(start + (t - tail[0].t) * factor, at % setting.metric.n) for t, at in tail)
    return child(parent, setting, [*kept, *more])


MOVES: list[Callable[[Parent], Instance | None]] = [
    *[insert] * 2,
    *[repeat, tile] * 4,
    *[delete, relocate, swap, shift, pace, duplicate, splice],
]
