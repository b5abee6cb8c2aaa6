"""Turns the worst instance of one cell of a sweep into starting instances for the next cell."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

from adversaries.search.scope import Scope
from arena.base.errors import InputError
from arena.model.instance import Instance
from arena.model.problem import OnMetric
from arena.toolkit.generators import SearchRandom

# How many settings of the new size are drawn, and on how many of them the old requests are tried.
_DRAWN, _TRIED = 20, 3


def carried_over(previous: Mapping[str, Any], scope: Scope, seed: int) -> list[Instance]:
    """Return any instances in `scope` that can be made from those of the previous cells.

    `previous` maps an axis to the instance, as JSON, of the cell before this one along that axis.
    """
    starts = []
    for axis, data in previous.items():
        # The search can do without a start, so one that is invalid must not refuse the cell.
        with suppress(InputError):
            instance = Instance.from_json(data)
            if axis == "requests" and scope.holds(instance):
                starts.append(instance)
            elif axis in scope.sizes:
                starts += islice(_on_new_settings(instance, scope, seed), _TRIED)
    return list(dict.fromkeys(starts))


def _on_new_settings(old: Instance, scope: Scope, seed: int) -> Iterator[Instance]:
    """Yield the same requests on random settings of the scope's sizes, where they are valid.

    The old setting is never kept, since `Scope.holds` cannot check every size.
    """
    rng = SearchRandom(f"carry {seed}")
    data = old.to_json()
    for _ in range(_DRAWN):
        try:
            setting = scope.draw_setting(old.problem, rng, scope.sizes)
            if isinstance(setting, OnMetric):
                setting = _with_old_points(setting, old.setting)
            instance = Instance.from_json(data | {"setting": setting.to_json()})
        except InputError:
            continue
        if scope.holds(instance):
            yield instance


def _with_old_points(new: OnMetric, old: OnMetric) -> OnMetric:
    """Move the new setting's own points, such as its servers, to where the old setting has them."""
    count = len(new.own_points())
    points = list(dict.fromkeys([*old.own_points(), *new.own_points()]))[:count]
    if len(points) < count or any(point >= new.metric.n for point in points):
        return new
    return new.with_own_points(points)
