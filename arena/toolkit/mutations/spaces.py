"""Mutations of a setting's metric, and the choice of points in it."""

from collections.abc import Sequence
from typing import Any

from arena.base.numbers import ZERO, Number
from arena.model.instance import Instance
from arena.model.metrics import Line, Metric
from arena.model.metrics.matrix import distance_matrix
from arena.toolkit.mutations.parent import Parent

# Beyond this many points the distances are left alone.
MAX_POINTS = 40

_POINT = Line([ZERO])


def has_room(parent: Parent, metric: Metric, more: int = 1) -> bool:
    return parent.may_change("n") and metric.n + more <= min(MAX_POINTS, 2 * parent.most + 8)


def some_point(parent: Parent, metric: Metric, near: int) -> tuple[Metric, int]:
    """A point for a request: `near` itself, any other, or a new one close by."""
    kind = parent.rng.random()
    if kind < 0.5 and has_room(parent, metric):
        return metric.extended(_POINT, near, parent.signed()), metric.n
    return metric, near if kind < 0.75 else parent.rng.integer(0, metric.n - 1)


def with_copy(
    parent: Parent, source: Metric, points: Sequence[int], factor: Number, anchor: int
) -> tuple[Metric, dict[int, int]]:
    """The parent's metric with a scaled copy of some points, and where each of them went."""
    metric, distinct = parent.setting.metric, list(dict.fromkeys(points))
    if not has_room(parent, metric, len(distinct)):
        return metric, {point: point % metric.n for point in distinct}
    part = source.restricted(distinct).map_numbers(lambda x: x * factor)
    offset = parent.rng.choice((ZERO, parent.signed(), parent.signed()))
    moved = {point: new for new, point in enumerate(distinct, metric.n)}
    return metric.extended(part, anchor, offset), moved


def tidy(parent: Parent, metric: Metric, requests: Sequence[Any]) -> Instance | None:
    """The child on this metric, without points that nothing uses."""
    setting = parent.setting.on(metric) if metric is not parent.setting.metric else parent.setting
    # Part of a tree or a graph is a matrix.
    keeps_kind = metric.kind in ("line", "points", "matrix") or parent.may_change("metric")
    if parent.may_change("n") and keeps_kind and metric.n > len(requests[: parent.most]) + 2:
        setting, requests = setting.trimmed(requests[: parent.most])
    return parent.child(requests, setting)


def change_distance(parent: Parent) -> Instance | None:
    """Shift one number of the metric, scale it, or snap it to 0 or to another."""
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
    """A matrix frees every distance, and a line has the fewest to get right."""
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
    """Only an algorithm or a bound with constants of its own can tell the difference."""
    factor = Number(2) ** parent.rng.choice((-6, -3, -1, 1, 3, 6))
    return parent.instance.map_numbers(lambda x: x * factor, setting=parent.may_change())


def change_kind_or_scale(parent: Parent) -> Instance | None:
    """Both seldom help, so they share one place among a problem's mutations."""
    return parent.rng.choice((change_kind, rescale))(parent)
