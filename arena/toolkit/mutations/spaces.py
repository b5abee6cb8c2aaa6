"""Mutations of a setting's metric, and the choice of points in it."""

from collections.abc import Sequence
from typing import Any

from arena.base.numbers import ZERO, Number
from arena.model.instance import Instance
from arena.model.metrics import Line, Metric
from arena.model.metrics.matrix import distance_matrix
from arena.toolkit.mutations.parent import Parent

# Mutations neither grow a metric beyond this many points, nor change the distances of a larger one.
MAX_POINTS = 40

_POINT = Line([ZERO])


def has_room(parent: Parent, metric: Metric, more: int = 1) -> bool:
    """Whether the metric may grow by `more` points."""
    return parent.may_change("n") and metric.n + more <= min(
        MAX_POINTS, 2 * parent.max_requests + 8
    )


def choose_point(parent: Parent, metric: Metric, near: int) -> tuple[Metric, int]:
    """Choose a point for a request: `near` itself, any point, or a new one close to `near`.

    Returns the metric, which may have grown, and the point.
    """
    kind = parent.rng.random()
    if kind < 0.5 and has_room(parent, metric):
        return metric.extended(_POINT, near, parent.signed()), metric.n
    return metric, near if kind < 0.75 else parent.rng.integer(0, metric.n - 1)


def with_copy(
    parent: Parent, source: Metric, points: Sequence[int], factor: Number, anchor: int
) -> tuple[Metric, dict[int, int]]:
    """Extend the parent's metric by a copy of some points of `source`, scaled by `factor`.

    The copy is attached near the point `anchor`. Returns the metric, and a map from the given
    points to their copies. If the metric may not grow, they are mapped to existing points.
    """
    metric, distinct = parent.setting.metric, list(dict.fromkeys(points))
    if not has_room(parent, metric, len(distinct)):
        return metric, {point: point % metric.n for point in distinct}
    part = source.restricted(distinct).map_numbers(lambda x: x * factor)
    offset = parent.rng.choice((ZERO, parent.signed(), parent.signed()))
    moved = {point: new for new, point in enumerate(distinct, metric.n)}
    return metric.extended(part, anchor, offset), moved


def tidy(parent: Parent, metric: Metric, requests: Sequence[Any]) -> Instance | None:
    """Build the child on this metric. Unused points are removed if there are many and it may."""
    setting = parent.setting.on(metric) if metric is not parent.setting.metric else parent.setting
    # Removing points turns a tree or a graph into a matrix, which the options may forbid.
    keeps_kind = metric.kind in ("line", "points", "matrix") or parent.may_change("metric")
    if (
        parent.may_change("n")
        and keeps_kind
        and metric.n > len(requests[: parent.max_requests]) + 2
    ):
        setting, requests = setting.trimmed(requests[: parent.max_requests])
    return parent.child(requests, setting)


def change_distance(parent: Parent) -> Instance | None:
    """Shift or scale one number of the setting, or set it to 0 or to another of them."""
    metric, rng = parent.setting.metric, parent.rng
    if not parent.may_change() or metric.n > MAX_POINTS:
        return None
    values = Instance(parent.instance.problem, parent.setting, ()).numbers()
    if not values:
        return None
    at = rng.integer(0, len(values) - 1)
    shifted = values[at] + parent.signed()
    values[at] = rng.choice(
        (shifted, shifted, values[at] * parent.factor(), rng.choice(values), ZERO)
    )
    rest = iter(values)
    return parent.child(
        parent.requests, parent.setting.map_numbers(lambda _: next(rest)).repaired()
    )


def change_kind(parent: Parent) -> Instance | None:
    """Turn the metric into a matrix or a line.

    In a matrix every distance can be changed separately, while a line has the fewest numbers to
    tune.
    """
    metric = parent.setting.metric
    if not parent.may_change("metric") or parent.setting.shapes != "any" or metric.n > MAX_POINTS:
        return None
    if metric.kind != "matrix" and parent.rng.random() < 0.5:
        changed: Metric = distance_matrix(metric, range(metric.n))
    else:
        end = parent.rng.integer(0, metric.n - 1)
        changed = Line(metric.dist(end, point) for point in range(metric.n))
    return parent.child(parent.requests, parent.setting.on(changed))


def rescale(parent: Parent) -> Instance | None:
    """Multiply all times, and the setting's numbers if they may change, by a power of two.

    This matters only to an algorithm or a bound that has absolute constants.
    """
    factor = Number(2) ** parent.rng.choice((-6, -3, -1, 1, 3, 6))
    return parent.instance.map_numbers(lambda x: x * factor, setting=parent.may_change())


def change_kind_or_scale(parent: Parent) -> Instance | None:
    """Apply `change_kind` or `rescale`. Both seldom help, so they share one entry."""
    return parent.rng.choice((change_kind, rescale))(parent)
