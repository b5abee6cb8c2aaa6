"""The search's mutations of the requests.

They keep the arrival times strictly increasing, and with few digits. In this module a block is a
run of consecutive requests, and a period is the duration of a lease.
"""

import math
from collections.abc import Callable, Iterable
from itertools import groupby

from arena.base.numbers import ZERO, Number, power_below
from arena.model.instance import Instance
from arena.problems.steiner_leasing import lease_mutations, metric_mutations
from arena.problems.steiner_leasing.model import Request, Setting
from arena.toolkit.mutations.parent import Parent

# Times are kept to a resolution of about the shortest duration divided by this.
_FINEST = 1024


def child(parent: Parent, setting: Setting, requests: Iterable[Request]) -> Instance | None:
    """Build the child instance from requests in any order.

    Negative times become 0. Requests with equal times keep their order, and are spread over a short
    interval.
    """
    ordered = sorted((r if r.t >= 0 else Request(ZERO, r.at) for r in requests), key=lambda r: r.t)
    unit = power_below(min(lease.duration for lease in setting.leases))
    spread = _spread_ties(ordered[: parent.max_requests], unit)
    if any((request.t / unit).denominator > _FINEST for request in spread):
        spread = _spread_ties([Request(t // unit * unit, at) for t, at in spread], unit)
    return metric_mutations.child(parent, setting, spread)


def _spread_ties(requests: list[Request], unit: Number) -> list[Request]:
    """Separate equal times, without passing the next request or the next multiple of `unit`."""
    groups = [list(group) for _, group in groupby(requests, key=lambda request: request.t)]
    spread = []
    for index, group in enumerate(groups):
        if len(group) > 1:
            t = group[0].t
            end = t // unit * unit + unit
            if index + 1 < len(groups):
                end = min(end, groups[index + 1][0].t)
            step = power_below((end - t) / len(group))
            group = [Request(t + place * step, at) for place, (_, at) in enumerate(group)]
        spread += group
    return spread


def _period(parent: Parent) -> Number:
    """Draw the duration of some lease, usually a short one."""
    durations: list[Number] = [lease.duration for lease in parent.setting.leases]
    return min(parent.rng.choices(durations, k=parent.rng.choice((1, 3, 8))))


def _some_time(parent: Parent, near: Number) -> Number:
    """Draw `near` itself, a nearby boundary of a period, or a time up to a period away."""
    period, rng = _period(parent), parent.rng
    border = (near // period + rng.choice((0, 1, 1))) * period
    away = rng.choice((-1, 1, 1)) * period
    return rng.choice((near, border, border, border - period / 16, near + away, near + away / 4))


def _some_point(parent: Parent) -> tuple[Setting, int]:
    """Draw a point for a request, which may be a new one. Return the setting and the point."""
    rng, setting = parent.rng, parent.setting
    near = rng.choice(parent.requests).at
    if rng.random() < 0.4:
        return metric_mutations.new_point(parent, setting, rng.choice((near, near, setting.root)))
    return setting, rng.choice((near, rng.integer(0, setting.metric.n - 1)))


def _with_room(parent: Parent, more: int) -> list[Request]:
    """Return the parent's requests, with random ones removed so that `more` can be added."""
    kept = list(parent.requests)
    while kept and len(kept) + more > parent.max_requests:
        kept.pop(parent.rng.integer(0, len(kept) - 1))
    return kept


def insert(parent: Parent) -> Instance | None:
    """Add a request near the time of another."""
    rng = parent.rng
    setting, at = _some_point(parent)
    near = rng.choice((rng.choice(parent.requests), parent.requests[-1]))
    new, kept = Request(_some_time(parent, near.t), at), _with_room(parent, 1)
    return child(parent, setting, rng.choice(([new, *kept], [*kept, new])))


def delete(parent: Parent) -> Instance | None:
    """Remove a block."""
    start, end = parent.block()
    return child(parent, parent.setting, parent.requests[:start] + parent.requests[end:])


def relocate(parent: Parent) -> Instance | None:
    """Move one request, or all requests at its point, to another point."""
    setting, at = _some_point(parent)
    chosen = parent.rng.choice(parent.requests)
    all_at_point = parent.rng.random() < 0.3
    moved = (
        Request(r.t, at) if r == chosen or (all_at_point and r.at == chosen.at) else r
        for r in parent.requests
    )
    return child(parent, setting, moved)


def swap(parent: Parent) -> Instance | None:
    """Exchange the points of two requests, often consecutive ones."""
    requests, a = list(parent.requests), parent.random_index()
    b = parent.rng.choice((a - 1, parent.random_index()))
    (s, p), (t, q) = requests[a], requests[b]
    requests[a], requests[b] = Request(s, q), Request(t, p)
    return child(parent, parent.setting, requests)


def shift(parent: Parent) -> Instance | None:
    """Shift a block in time, or all requests from its start on."""
    start, end = parent.block()
    requests = parent.requests
    end = parent.rng.choice((end, len(requests)))
    near = requests[parent.rng.choice((start, start, max(0, start - 1), parent.random_index()))].t
    by = _some_time(parent, near) - requests[start].t
    moved = [Request(t + by, at) for t, at in requests[start:end]]
    return child(parent, parent.setting, [*requests[:start], *moved, *requests[end:]])


def space_evenly(parent: Parent) -> Instance | None:
    """Put the requests of a block one period apart, and shift the later ones along."""
    start, end = parent.block()
    requests, period = parent.requests, _period(parent)
    first = requests[start].t
    paced = [Request(first + i * period, r.at) for i, r in enumerate(requests[start:end])]
    later = [Request(t + paced[-1].t - requests[end - 1].t, at) for t, at in requests[end:]]
    return child(parent, parent.setting, [*requests[:start], *paced, *later])


def _some_points_of(parent: Parent, block: list[Request]) -> list[int]:
    """Draw some of the block's points: usually one, and sometimes none or several."""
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
    """Return a setting and `times` copies of the block, each `step` later than the one before.

    In each copy, the `fresh` points are replaced by new twins of them, which the setting gains.
    """
    twins: dict[int, list[int]] = {}
    for point in fresh:
        setting, twins[point] = metric_mutations.twins(parent, setting, point, times)
    return setting, [
        Request(t + copy * step, twins[at][copy] if at in twins else at)
        for copy in range(times)
        for t, at in block
    ]


def _maybe_extend_lease(parent: Parent, setting: Setting, requests: list[Request]) -> Setting:
    """Usually extend the longest lease to cover all requests, so that OPT gains from repeats."""
    if not parent.may_change() or parent.rng.random() < 0.3:
        return setting
    return lease_mutations.covering_until(setting, max(request.t for request in requests))


def repeat(parent: Parent) -> Instance | None:
    """Follow a block with copies of it, each a whole number of periods later."""
    start, end = parent.block()
    requests, period = parent.requests, _period(parent)
    block, room = requests[start:end], parent.max_requests - len(requests)
    step = ((block[-1].t - block[0].t) // period + 1) * period
    to_fill = max(1, math.ceil(room / len(block)))
    times = parent.rng.choice((1, 2, to_fill, to_fill))
    shifted = [Request(t + step, at) for t, at in block]
    setting, copies = _copies(
        parent, parent.setting, shifted, _some_points_of(parent, block), times, step
    )
    later = [Request(t + times * step, at) for t, at in requests[end:]]
    whole = [*requests[:end], *copies, *later]
    return child(parent, _maybe_extend_lease(parent, setting, whole), whole)


def tile(parent: Parent) -> Instance | None:
    """Replace the input by a short block of its requests, repeated once in each period.

    Often the block also gets a request at a new point, which is a different point in each copy.
    """
    rng, setting, start = parent.rng, parent.setting, parent.random_index()
    old = parent.requests[start : start + rng.choice((1, 1, 1, 2, 2, 3, 4))]
    block = [Request(ZERO, request.at) for request in old]
    fresh = _some_points_of(parent, block)
    if rng.random() < 0.7:
        setting, point = metric_mutations.new_point(parent, setting, rng.choice(block).at)
        block.insert(rng.choice((0, rng.integer(0, len(block)))), Request(ZERO, point))
        fresh = rng.choice(([point], [point], [point], fresh))
    times = math.ceil(parent.max_requests / len(block))
    setting, requests = _copies(parent, setting, block, fresh, times, _period(parent))
    if rng.random() < 0.6:
        setting = metric_mutations.snapped(parent, setting, requests)
    return child(parent, _maybe_extend_lease(parent, setting, requests), requests)


def duplicate(parent: Parent) -> Instance | None:
    """Add a twin of a point, and request it with each request there, or a period later."""
    rng, point = parent.rng, parent.rng.choice(parent.requests).at
    setting, (twin,) = metric_mutations.twins(parent, parent.setting, point, 1)
    later = rng.choice((ZERO, ZERO, _period(parent)))
    copies = [Request(t + later, twin) for t, at in parent.requests if at == point]
    kept = parent.requests
    return child(parent, setting, rng.choice(([*copies, *kept], [*kept, *copies])))


def splice(parent: Parent) -> Instance | None:
    """Continue a prefix with a suffix of another good input, rescaled to this one's leases."""
    setting, mate = parent.setting, parent.mate
    factor = power_below(min(setting.leases).duration / min(mate.setting.leases).duration)
    kept = parent.requests[: parent.random_index() + 1]
    tail = mate.requests[parent.rng.integer(0, len(mate.requests) - 1) :]
    start = _some_time(parent, kept[-1].t)
    more = (Request(start + (t - tail[0].t) * factor, at % setting.metric.n) for t, at in tail)
    return child(parent, setting, [*kept, *more])


# A mutation that is listed several times is chosen more often.
MUTATIONS: list[Callable[[Parent], Instance | None]] = [
    *[insert] * 2,
    *[repeat, tile] * 4,
    *[delete, relocate, swap, shift, space_evenly, duplicate, splice],
]
