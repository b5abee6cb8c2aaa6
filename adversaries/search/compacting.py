"""Removing what a good instance does not need, during the search.

Spare requests, points and distances slow down every run and every linear program, dilute the
mutations, and would be copied along when the instance is scaled up.
"""

from collections.abc import Iterator
from itertools import chain, combinations

from adversaries.search.objective import Trial
from adversaries.search.scope import Scope
from adversaries.search.state import SearchState
from arena.model.instance import Instance
from arena.model.metrics import Line
from arena.model.problem import OnMetric

# The share of the ratio that may be lost. Polishing regains what a simpler setting loses.
_SETTING_TOLERANCE, _REQUEST_TOLERANCE = 0.002, 0.0001
# Requests are split into an earlier and a later part at this many of the longest pauses.
_PAUSES = 2


def compacted(search: SearchState, trial: Trial, tries: int) -> Trial:
    """Return the smallest trial that keeps the ratio, among so many tries."""
    tried, ratio = {trial.instance}, trial.ratio
    while len(tried) <= tries:
        options = chain(_fewer_requests(trial.instance), _simpler(trial.instance, search.scope))
        option = next((each for each in options if each and each not in tried), None)
        if option is None:
            break
        tried.add(option)
        if smaller := search.attempt(option):
            tolerance = _REQUEST_TOLERANCE if smaller.size < trial.size else _SETTING_TOLERANCE
            if smaller.ratio >= ratio * (1 - tolerance):
                trial = smaller
    return trial


def _fewer_requests(instance: Instance) -> Iterator[Instance | None]:
    """Yield the parts of a timed instance that might be independent of the rest."""
    requests = instance.requests
    if not instance.problem.referee.timed or not isinstance(instance.setting, OnMetric):
        return
    ends = sorted(range(1, len(requests)), key=lambda end: requests[end - 1].t - requests[end].t)
    for end in ends[:_PAUSES]:
        yield instance.with_requests(requests[:end])
        yield instance.with_requests(requests[end:])
    dist, points = instance.setting.metric.dist, list(dict.fromkeys(r.at for r in requests))
    if len(points) > 1:
        a, b = max(combinations(points, 2), key=lambda pair: dist(*pair))
        yield instance.with_requests([r for r in requests if dist(r.at, a) <= dist(r.at, b)])
        yield instance.with_requests([r for r in requests if dist(r.at, a) > dist(r.at, b)])


def _simpler(instance: Instance, scope: Scope) -> Iterator[Instance]:
    """Yield the instance on smaller settings."""
    if scope.setting is not None:
        return
    setting, requests = instance.setting, instance.requests
    for reduced, moved in setting.reduced(requests, scope.sizes):
        yield Instance(instance.problem, reduced, tuple(moved))
    if not isinstance(setting, OnMetric):
        return
    metric = setting.metric
    if "n" not in scope.sizes:
        yield from _merged(instance)
        yield from _on_fewer_points(instance)
    # Two points are a line, whose distance polishing can tune.
    if metric.kind not in ("line", "uniform") or (metric.kind, metric.n) == ("uniform", 2):
        end = max(range(metric.n), key=lambda point: metric.dist(0, point))
        line = setting.on(Line(metric.dist(end, point) for point in range(metric.n)))
        if scope.allows(line):
            yield Instance(instance.problem, line, requests)


def _on_fewer_points(instance: Instance) -> Iterator[Instance]:
    for smaller, moved in instance.setting.smaller(instance.requests):
        if smaller.metric.n < instance.setting.metric.n:
            yield Instance(instance.problem, smaller, tuple(moved))


def _merged(instance: Instance) -> Iterator[Instance]:
    """Yield the instance with the requests of one point moved to an almost coincident one."""
    metric = instance.setting.metric
    points = list(dict.fromkeys(request.at for request in instance.requests))
    for kept, gone in combinations(points, 2):
        if metric.dist(kept, gone) <= metric.diameter * _SETTING_TOLERANCE:
            moved = (r._replace(at=kept) if r.at == gone else r for r in instance.requests)
            yield Instance(instance.problem, instance.setting, tuple(moved))
