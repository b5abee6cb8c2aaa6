"""The mutations with which the search varies a service input."""

from collections.abc import Sequence

from arena.base.numbers import ZERO, Number
from arena.model.instance import Instance
from arena.model.metrics import Metric, Tree
from arena.model.problem import Search
from arena.model.timed import in_order
from arena.problems.service.model import Request, Setting
from arena.toolkit.mutations import spaces
from arena.toolkit.mutations.enlarging import TimedEnlargements
from arena.toolkit.mutations.parent import Parent
from arena.toolkit.mutations.timing import TimedMutations, change_waiting


def _sibling(parent: Parent, metric: Metric, point: int) -> tuple[Metric, int]:
    """Add a point placed like `point`, and return the new metric and the new point.

    In a tree it is a sibling on an edge of equal weight. If the metric may not grow, a random
    existing point is returned.
    """
    if not spaces.has_room(parent, metric):
        return metric, parent.rng.integer(0, metric.n - 1)
    if not isinstance(metric, Tree) or point == metric.root:
        return spaces.choose_point(parent, metric, point)
    edge = metric.parent[point], metric.n, metric.weight[point]
    return Tree(metric.root, [*metric.edges, edge]), metric.n


def _some_point(parent: Parent, metric: Metric, near: int) -> tuple[Metric, int]:
    """Return a metric and a point for a request. One time in three it is a sibling of `near`."""
    return parent.rng.choice((spaces.choose_point, spaces.choose_point, _sibling))(
        parent, metric, near
    )


def _trimmed_child(parent: Parent, metric: Metric, requests: Sequence[Request]) -> Instance | None:
    """Build the child instance. A tree loses its unused nodes, but remains a tree."""
    if isinstance(metric, Tree) and parent.may_change("n"):
        setting, kept = parent.setting.on(metric).trimmed(requests[: parent.max_requests])
        return parent.child(kept, setting)
    return spaces.tidy(parent, metric, requests)


def _repeat_requests(parent: Parent) -> Instance | None:
    """Repeat one or two requests after the algorithm's last action, perhaps at sibling points.

    A copy at a sibling may instead keep its arrival time and only get a later deadline, so that OPT
    can serve it together with the original.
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
    return _trimmed_child(parent, metric, in_order([*requests, *copies]))


def _move_start(parent: Parent) -> Instance | None:
    """Move the start of one server to the point of some request."""
    if not parent.may_change():
        return None
    starts = list(parent.setting.servers)
    starts[parent.rng.integer(0, len(starts) - 1)] = parent.rng.choice(parent.requests).at
    return parent.child(parent.requests, parent.setting.with_own_points(starts))


def _furthest_request(setting: Setting, requests: Sequence[Request]) -> Number:
    """Return a lower bound on OPT: the largest distance from a request to its nearest start."""
    dist, points = setting.metric.dist, {request.at for request in requests}
    return max((min(dist(start, at) for start in setting.servers) for at in points), default=ZERO)


_TIMED = TimedMutations(
    lambda parent, action: action[1:], choose_point=_some_point, tidy=_trimmed_child
)
# A mutation that is listed several times is chosen more often.
SEARCH = Search(
    [*_TIMED.all(), *[change_waiting, _repeat_requests] * 3, _move_start],
    lower_bound=_furthest_request,
    enlargements=TimedEnlargements().all(),
)
