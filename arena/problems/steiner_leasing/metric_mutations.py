"""The search's mutations of the metric: its points, edges and lengths, and the root."""

from collections.abc import Sequence
from itertools import pairwise

from arena.base.numbers import ONE, ZERO, Number, power_below
from arena.model.instance import Instance
from arena.model.metrics import Graph, Line, Matrix, Metric, Tree
from arena.model.metrics.base import Edge
from arena.problems.steiner_leasing.model import PERMIT, Request, Setting
from arena.problems.steiner_leasing.network import UnionFind, direct_pairs, largest_block
from arena.toolkit.mutations import spaces
from arena.toolkit.mutations.parent import Parent

# No mutation grows a 2-connected component beyond this many nodes. On a larger one, a single
# optimum would take as long as hundreds of others.
_MAX_BLOCK = {"interval": 7, "standard": 6}
_MAX_POINTS = 150
# `snapped` rounds lengths to this many steps per distance that it scales.
_GRID = 2**16
_POINT = Line([ZERO])


def child(parent: Parent, setting: Setting, requests: Sequence[Request]) -> Instance | None:
    """Build the child instance, usually without unused dead ends.

    Returns None if its optimum would be much slower to compute than the parent's.
    """
    if _may_grow(parent) and parent.rng.random() < 0.7:
        setting, requests = setting.without_dead_ends(requests)
    limit = _MAX_BLOCK[setting.model]
    # Once the search has tuned the numbers of a matrix or a point set, every pair is an edge that
    # OPT must consider. So a large one is replaced by its spanning tree.
    dense = setting.metric.kind in ("matrix", "points") and limit < setting.metric.n <= _MAX_POINTS
    if dense and parent.may_change("metric", "n"):
        setting = setting.on(_spanning_tree(setting))
    metric = setting.metric
    changed = metric is not parent.setting.metric or setting.model != parent.setting.model
    if (
        changed
        and parent.may_change("n")
        and metric.n > limit
        and not isinstance(metric, Line | Tree)
    ):
        size = largest_block(setting, requests)
        if size > limit and (
            setting.model != parent.setting.model
            or size > largest_block(parent.setting, parent.requests)
        ):
            return None
    return parent.child(requests, setting)


def _may_grow(parent: Parent) -> bool:
    """Return whether the number of points may change."""
    return parent.may_change("n") and (parent.sizes or {}).get("metric") != PERMIT


def _has_room(parent: Parent, metric: Metric, more: int) -> bool:
    """Return whether the metric may get `more` points."""
    return _may_grow(parent) and metric.n + more <= min(_MAX_POINTS, 2 * parent.max_requests + 8)


def _allows(parent: Parent, setting: Setting) -> bool:
    """Return whether the option `metric` allows this setting."""
    return parent.sizes is not None and setting.fits(parent.sizes.get("metric", "any"))


def _length(parent: Parent, setting: Setting, point: int) -> Number:
    """Draw a length with few digits, usually well below the point's distance from the root."""
    rng = parent.rng
    scale = power_below(setting.metric.dist(point, setting.root) or parent.amount())
    return scale * Number(rng.integer(4, 7), rng.choice((1, 4, 8, 8, 16, 16, 64)))


def _edges(metric: Metric) -> Sequence[Edge]:
    return metric.edges if isinstance(metric, Graph | Tree) else direct_pairs(metric)


def _spanning_tree(setting: Setting) -> Tree:
    """Return a minimum spanning tree. It keeps all distances if the metric is a tree metric."""
    groups, adjacent = UnionFind(), [list[tuple[int, Number]]() for _ in range(setting.metric.n)]
    for u, v, length in sorted(_edges(setting.metric), key=lambda edge: edge[2]):
        if groups.find(u) != groups.find(v):
            groups.join(u, v)
            adjacent[u].append((v, length))
            adjacent[v].append((u, length))
    edges = [(setting.root, node, length) for node, length in adjacent[setting.root]]
    for above, node, _ in edges:
        edges += [(node, other, length) for other, length in adjacent[node] if other != above]
    return Tree(setting.root, edges)


def _with_attached_points(
    parent: Parent, setting: Setting, anchor: int, length: Number, count: int
) -> Setting:
    """Return the setting with `count` new points at distance `length` from the anchor."""
    metric = setting.metric
    new_edges = [(anchor, new, length) for new in range(metric.n, metric.n + count)]
    if isinstance(metric, Graph):
        return setting.on(Graph([*metric.edges, *new_edges]))
    # Only a tree can hold many points that are far from each other and still have a fast optimum.
    if isinstance(metric, Tree) or count > 1:
        tree = metric if isinstance(metric, Tree) else _spanning_tree(setting)
        if _allows(parent, grown := setting.on(Tree(tree.root, [*tree.edges, *new_edges]))):
            return grown
    growth = parent.rng.choice((ZERO, ONE)) if metric.kind in ("line", "points") else ZERO
    sign = parent.rng.choice((-1, 1))
    for copy in range(count):
        offset = sign * length * (1 + copy * growth)
        metric = metric.extended(_POINT, anchor, offset)
    return setting.on(metric)


def new_point(parent: Parent, setting: Setting, near: int) -> tuple[Setting, int]:
    """Add a point close to `near` or on its path to the root. Return the setting and the point.

    If the metric may not grow, a random existing point is returned.
    """
    if not _has_room(parent, setting.metric, 1):
        return setting, parent.rng.integer(0, setting.metric.n - 1)
    grown = None
    if parent.rng.random() < 0.5:
        grown = _with_point_on_path(parent, setting, near)
    if grown is None:
        grown = _with_attached_points(parent, setting, near, _length(parent, setting, near), 1)
    return grown, setting.metric.n


def _with_point_on_path(parent: Parent, setting: Setting, point: int) -> Setting | None:
    """Return the setting with a new point between `point` and the root, or None if impossible.

    The new point is often very close to one of the two.
    """
    rng, metric, new = parent.rng, setting.metric, setting.metric.n
    if not (distance := metric.dist(setting.root, point)):
        return None
    step = power_below(distance) / 2 ** rng.choice((1, 2, 3, 5, 7, 9))
    from_root = rng.choice((step, step, distance - step))
    if isinstance(metric, Line):
        start, end = metric.points[setting.root], metric.points[point]
        return setting.on(
            Line([*metric.points, start + (from_root if start < end else -from_root)])
        )
    if not isinstance(metric, Graph | Tree):
        return None
    path = metric.path(setting.root, point)
    a, b = next(pair for pair in pairwise(path) if metric.dist(setting.root, pair[1]) >= from_root)
    to = {end: abs(metric.dist(setting.root, end) - from_root) for end in (a, b)}
    edges = list(metric.edges)
    edge = min((e for e in edges if set(e[:2]) == {a, b}), key=lambda e: e[2])
    u, v, _ = edge
    edges.remove(edge)
    edges += [(u, new, to[u]), (new, v, to[v])]
    return setting.on(Tree(metric.root, edges) if isinstance(metric, Tree) else Graph(edges))


def twins(parent: Parent, setting: Setting, point: int, count: int) -> tuple[Setting, list[int]]:
    """Add `count` twins of a point, and return the setting and the twins.

    Twins either have copies of the point's edges, or are all equally close to it. If the metric may
    not grow, existing points are returned.
    """
    rng, metric = parent.rng, setting.metric
    if not _has_room(parent, metric, count):
        first = rng.integer(0, metric.n - 1)
        return setting, [(first + copy) % metric.n for copy in range(count)]
    new = list(range(metric.n, metric.n + count))
    if rng.random() < 0.5:
        if isinstance(metric, Tree) and point != metric.root:
            return _with_attached_points(
                parent, setting, metric.parent[point], metric.weight[point], count
            ), new
        if isinstance(metric, Graph) and metric.n > 1:
            incident = [(u, v, w) for u, v, w in metric.edges if u != v and point in (u, v)]
            own = [(v if u == point else u, w) for u, v, w in incident]
            copies = [(other, twin, length) for twin in new for other, length in own]
            return setting.on(Graph([*metric.edges, *copies])), new
    return _with_attached_points(
        parent, setting, point, _length(parent, setting, point), count
    ), new


def _child_on(parent: Parent, metric: Metric) -> Instance | None:
    """Build the child that has the parent's requests on another metric."""
    return child(parent, parent.setting.on(metric), parent.requests)


def _may_reshape(parent: Parent) -> bool:
    return parent.may_change() and 1 < parent.setting.metric.n <= _MAX_POINTS


def change_length(parent: Parent) -> Instance | None:
    """Change one number of the metric, or all that equal it, so that twins stay alike."""
    rng, metric = parent.rng, parent.setting.metric
    if not _may_reshape(parent) or not (values := parent.instance.numbers()):
        return None
    old = rng.choice(list(dict.fromkeys(values)))
    power = power_below(abs(old)) * rng.choice((1, 2, 2, 4, 16))
    others = (old + parent.signed(), power, power - rng.choice(values), rng.choice(values))
    new = rng.choice((old * parent.factor(), old * parent.factor(), *others))
    indices = [index for index, value in enumerate(values) if value == old]
    for index in rng.choice((indices, indices, [rng.choice(indices)])):
        values[index] = new
    rest = iter(values)
    return _child_on(parent, metric.map_numbers(lambda _: next(rest)).repaired())


def snapped(parent: Parent, setting: Setting, requests: Sequence[Request]) -> Setting:
    """Scale the metric so that two consecutive requests are almost a power of two apart.

    That is where an algorithm's rounding of distances flips. The root counts as the first request.
    The lengths are then rounded to a fine grid, so that they keep few digits.
    """
    points = [setting.root, *(request.at for request in requests)]
    index = parent.rng.integer(1, len(requests))
    distance = setting.metric.dist(points[index - 1], points[index])
    if not (distance and _may_reshape(parent)):
        return setting
    grid = power_below(distance) / _GRID
    factor = parent.rng.choice((_GRID - 4, _GRID - 4, _GRID + 4)) / distance
    return setting.on(setting.metric.map_numbers(lambda x: x * factor // 1 * grid).repaired())


def rescale(parent: Parent) -> Instance | None:
    """Scale the parent's metric with `snapped`."""
    return child(parent, snapped(parent, parent.setting, parent.requests), parent.requests)


def change_edges(parent: Parent) -> Instance | None:
    """Add a shortcut, drop an edge, subdivide an edge, or move one end of an edge."""
    rng, metric = parent.rng, parent.setting.metric
    if not _may_reshape(parent):
        return None
    edges = list(_edges(metric))
    u, v, length = edges.pop(rng.integer(0, len(edges) - 1))
    a, b = rng.sample(range(metric.n), 2)
    match rng.choice(("add", "drop", "split", "move")):
        case "add":
            edges += [(u, v, length), (a, b, metric.dist(a, b) * Number(rng.integer(2, 8), 8))]
        case "split" if _has_room(parent, metric, 1):
            share = length * Number(rng.integer(1, 7), 8)
            edges += [(u, metric.n, share), (metric.n, v, length - share)]
        case "move":
            edges.append((a, v, length))
    groups, graph = UnionFind(), Graph(edges)
    for u, v, _ in edges:
        groups.join(u, v)
    if len({groups.find(point) for point in range(max(metric.n, graph.n))}) > 1:
        return None
    if isinstance(metric, Tree) and len(edges) < graph.n:
        return _child_on(
            parent, _spanning_tree(parent.setting.on(graph).with_own_points([metric.root]))
        )
    return _child_on(
        parent, graph.restricted(range(graph.n)) if isinstance(metric, Matrix) else graph
    )


def change_kind(parent: Parent) -> Instance | None:
    """Replace the metric by its minimum spanning tree, or by another kind of metric."""
    if not _may_reshape(parent):
        return None
    if parent.rng.random() < 0.6:
        return _child_on(parent, _spanning_tree(parent.setting))
    other = spaces.change_kind(parent)
    if other is None:
        return None
    return child(parent, other.setting, other.requests)


def move_root(parent: Parent) -> Instance | None:
    """Move the root to a new point near it, or to a random existing point."""
    if not parent.may_change():
        return None
    setting, root = new_point(parent, parent.setting, parent.setting.root)
    if parent.rng.random() < 0.5:
        setting, root = parent.setting, parent.rng.integer(0, parent.setting.metric.n - 1)
    return child(parent, setting.with_own_points([root]), parent.requests)
