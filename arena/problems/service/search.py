"""How the search varies a service input."""

from collections.abc import Sequence

from arena.base.numbers import ZERO, Number
from arena.model.instance import Instance
from arena.model.metrics import Metric, Tree
from arena.model.problem import Search
from arena.model.timed import in_order
from arena.problems.service.model import Request, Setting
from arena.toolkit.mutations import spaces
from arena.toolkit.mutations.parent import Parent
from arena.toolkit.mutations.timing import TimedMutations, change_waiting


def _sibling(parent: Parent, metric: Metric, point: int) -> tuple[Metric, int]:
    """A new point that lies like this one: in a tree, on an equal edge beside it."""
    if not spaces.has_room(parent, metric):
        return metric, parent.rng.integer(0, metric.n - 1)
    if not isinstance(metric, Tree) or point == metric.root:
        return spaces.some_point(parent, metric, point)
    edge = metric.parent[point], metric.n, metric.weight[point]
    return Tree(metric.root, [*metric.edges, edge]), metric.n


def _some_point(parent: Parent, metric: Metric, near: int) -> tuple[Metric, int]:
    return parent.rng.choice((spaces.some_point, spaces.some_point, _sibling))(parent, metric, near)


def _tidy(parent: Parent, metric: Metric, requests: Sequence[Request]) -> Instance | None:
    if isinstance(metric, Tree) and parent.may_change("n"):
        setting, kept = parent.setting.on(metric).trimmed(requests[: parent.most])
        return parent.child(kept, setting)
    return spaces.tidy(parent, metric, requests)


def _echo(parent: Parent) -> Instance | None:
    """Repeat one or two requests after the algorithm's last action, some on points beside theirs.

    A copy may keep its arrival and only wait longer, so that OPT can serve it with the original.
    """
    rng, metric, requests = parent.rng, parent.setting.metric, parent.requests
    chosen = rng.sample(requests, min(len(requests), rng.integer(1, 2)))
    end = max([requests[-1].t, *(act.t or ZERO for act in parent.acts)])
    later = end - min(request.deadline or request.t for request in chosen) + parent.amount()
    copies = []
    for request in chosen:
        at = request.at
        if rng.random() < 0.5:
            metric, at = _sibling(parent, metric, at)
        if at == request.at or rng.random() < 0.2:
            copies.append(request.moved(max(ZERO, request.t + later), at))
        elif request.deadline is not None:
            copies.append(request._replace(at=at, deadline=request.deadline + abs(later)))
        else:
            copies.append(request._replace(at=at))
    return _tidy(parent, metric, in_order([*requests, *copies]))


def _restart(parent: Parent) -> Instance | None:
    """Start a server where some request lies."""
    if not parent.may_change():
        return None
    starts = list(parent.setting.servers)
    starts[parent.rng.integer(0, len(starts) - 1)] = parent.rng.choice(parent.requests).at
    return parent.child(parent.requests, parent.setting.with_own_points(starts))


def _furthest(setting: Setting, requests: Sequence[Request]) -> Number:
    """Some server must reach each request."""
    dist, points = setting.metric.dist, {request.at for request in requests}
    return max((min(dist(start, at) for start in setting.servers) for at in points), default=ZERO)


_TIMED = TimedMutations(lambda parent, action: action[1:], some_point=_some_point, tidy=_tidy)
SEARCH = Search([*_TIMED.all(), *[change_waiting, _echo] * 3, _restart], lower_bound=_furthest)
