"""Enlargements of timed instances: mutations that carry a bad pattern over to more requests.

An enlargement adds as many requests as the parent's `max_requests` leaves room for, up to a whole
copy. Its amounts are drawn relative to the size of the parent, so the same random draws have the
same effect on a larger parent. The search uses that to repeat a step that has paid off.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from arena.base.numbers import ONE, ZERO, Number, exact, numbers_in
from arena.model.instance import Instance
from arena.model.metrics import Line, Metric, Tree
from arena.model.timed import TimedRequest, in_order
from arena.toolkit.mutations import spaces
from arena.toolkit.mutations.parent import Mutation, Parent, power_of_two

# No enlargement grows a line or a tree beyond this many points. Other metrics are slower to handle,
# and keep to `spaces.MAX_POINTS`.
MAX_POINTS = 512
# Amounts are rounded to about this many steps, so that they keep few digits.
_STEPS = 4096

# Builds the setting on a larger metric. The list gives the original of each new point.
WithCopies = Callable[[Any, Metric, Sequence[int]], Any]


@dataclass(frozen=True)
class TimedEnlargements:
    """The standard enlargements of timed requests at the points of a metric.

    Attributes:
        group: How many requests are added at a time, such as 2 in matching.
        with_copies: Builds the setting on a metric that has gained copies of some points.
    """

    group: int = 1
    with_copies: WithCopies = lambda setting, metric, originals: setting.on(metric)

    def all(self) -> list[Mutation]:
        """List the enlargements."""
        return [self.copy_in_time, self.copy_in_space, self.refine]

    def _room(self, parent: Parent) -> int:
        """Return how many requests to add."""
        count = len(parent.requests)
        return min(count, parent.max_requests - count) // self.group * self.group

    def _part_to_copy(self, parent: Parent) -> list[TimedRequest]:
        """Choose as many consecutive requests as there is room for, usually the last ones."""
        room = self._room(parent)
        spare = len(parent.requests) - room
        start = parent.rng.choice((spare, spare, 0, parent.rng.integer(0, spare)))
        return parent.requests[start : start + room]

    def copy_in_time(self, parent: Parent) -> Instance | None:
        """Add a copy of the requests at the same points: shifted, and maybe scaled or reversed."""
        if not (part := self._part_to_copy(parent)):
            return None
        copies = _retimed(parent, part, _copy_factor(parent), _time_shift(parent))
        return parent.child(in_order([*parent.requests, *copies]))

    def copy_in_space(self, parent: Parent) -> Instance | None:
        """Add a copy of the requests on a copy of their points, often at the same times."""
        if not (part := self._part_to_copy(parent)) or not parent.may_change("n"):
            return None
        metric, factor = parent.setting.metric, _copy_factor(parent)
        shift = parent.rng.choice((ZERO, _time_shift(parent)))
        if isinstance(metric, Tree):
            grown, originals = _with_branch_copied(parent, metric, part, factor)
        else:
            grown, originals = _with_points_copied(parent, metric, part, factor)
        limit = MAX_POINTS if isinstance(grown, Line | Tree) else spaces.MAX_POINTS
        if not originals or grown.n > limit:
            return None
        copy_of = {point: new for new, point in enumerate(originals, metric.n)}
        moved = [r._replace(at=copy_of[r.at]) for r in part if r.at in copy_of]
        requests = in_order([*parent.requests, *_retimed(parent, moved, factor, shift)])
        return parent.child(requests, self.with_copies(parent.setting, grown, originals))

    def refine(self, parent: Parent) -> Instance | None:
        """Replace a run of requests by a finer one, whose arrival times follow the same curve.

        More requests change the balance of waiting against prices and distances. So those are
        scaled as well, and so is the pause before the run.
        """
        rng, requests, room = parent.rng, parent.requests, self._room(parent)
        if not room:
            return None
        last = len(requests) - 1
        # A smooth run often begins after the longest pause.
        after_pause = max(range(last + 1), key=lambda i: requests[i].t - requests[max(0, i - 1)].t)
        start = rng.choice((0, after_pause, after_pause, after_pause, rng.integer(0, last)))
        end = rng.choice((last, last, last, rng.integer(start, last))) + 1
        finer = _resampled(requests[start:end], end - start + room)
        growth = 1 + room / (end - start)
        setting = _rebalanced(parent, growth) if parent.may_change() else parent.setting
        pause = requests[start].t - requests[max(0, start - 1)].t
        delay = _rounded(pause, growth ** rng.uniform(-0.25, 1) - 1)
        later = [r.moved(r.t + delay, r.at) for r in (*finer, *requests[end:])]
        return parent.child(in_order([*requests[:start], *later]), setting)


def _rounded(unit: Number, multiple: float) -> Number:
    """Return about `multiple` times `unit`, with few digits."""
    if not unit:
        return ZERO
    step = power_of_two(abs(unit)) / _STEPS
    return round(unit / step * exact(multiple)) * step


def _extent(parent: Parent) -> Number:
    """Return the larger of the input's duration and its metric's diameter, or else 1."""
    duration = parent.requests[-1].t - parent.requests[0].t
    extent: Number = max(duration, parent.setting.metric.diameter)
    return extent or ONE


def _copy_factor(parent: Parent) -> Number:
    """Choose the scale of a copy: usually 1, and otherwise between 1/4 and 4."""
    factor = Number(round(16 * 4 ** parent.rng.uniform(-1, 1)), 16)
    return parent.rng.choice((ONE, ONE, factor))


def _time_shift(parent: Parent) -> Number:
    """Choose how much later a copy starts: from almost at once to long after the last action."""
    rng = parent.rng
    end = max([parent.requests[-1].t, *(act.t or ZERO for act in parent.acts)])
    unit = (end - parent.requests[0].t) or _extent(parent)
    return _rounded(unit / rng.choice((1, 1, 1, 64)), rng.uniform(0, 1.5))


def _retimed(
    parent: Parent, part: Sequence[TimedRequest], factor: Number, shift: Number
) -> list[TimedRequest]:
    """Return the requests `shift` later, with their gaps scaled, and sometimes in reverse order."""
    reverse = parent.rng.integer(0, 4) == 0
    copies = []
    for request in part:
        offset = part[-1].t - request.t if reverse else request.t - part[0].t
        copies.append(request.moved(part[0].t + shift + offset * factor, request.at, factor))
    return copies


def _with_points_copied(
    parent: Parent, metric: Metric, part: Sequence[TimedRequest], factor: Number
) -> tuple[Metric, list[int]]:
    """Attach a scaled copy of the part's points. Return the metric, and the originals in order.

    The copy hangs from one end of the metric, by one of its own ends. On a line it is therefore
    either shifted or mirrored.
    """
    rng = parent.rng
    whole = len(part) == len(parent.requests) and metric.n <= 2 * len(part)
    points = list(range(metric.n)) if whole else list(dict.fromkeys(r.at for r in part))
    if isinstance(metric, Line):
        ends = (
            min(points, key=metric.points.__getitem__),
            max(points, key=metric.points.__getitem__),
        )
    else:
        one_end = max(points, key=lambda point: metric.dist(points[0], point))
        ends = one_end, max(points, key=lambda point: metric.dist(one_end, point))
    side = rng.integer(0, 1)
    anchor, joint = ends[side], rng.choice(ends)
    originals = [joint, *(point for point in points if point != joint)]
    gap = _rounded(_extent(parent), rng.uniform(0, 2))
    if isinstance(metric, Line):
        outwards = 1 if side else -1
        start = metric.points[anchor] + outwards * gap
        new = [start + outwards * factor * metric.dist(joint, point) for point in originals]
        return Line([*metric.points, *new]), originals
    copy = metric.restricted(originals).map_numbers(lambda x: x * factor)
    return metric.extended(copy, anchor, gap), originals


def _with_branch_copied(
    parent: Parent, tree: Tree, part: Sequence[TimedRequest], factor: Number
) -> tuple[Metric, list[int]]:
    """Give a node a sibling with a scaled copy of its subtree, as far as the part uses that.

    Returns the tree, and the originals of its new nodes in order.
    """
    path = tree.path_to(parent.rng.choice(part).at)
    # The root stands for all of its branches together.
    top = parent.rng.choice(path)
    wanted = set()
    for request in part:
        if top in (above := tree.path_to(request.at)):
            wanted.update(above[above.index(top) :])
    originals = [node for node in tree.preorder[1:] if node in wanted]
    copy_of = {node: new for new, node in enumerate(originals, tree.n)}
    edges = list(tree.edges)
    for node in originals:
        above_copy = copy_of.get(tree.parent[node], tree.parent[node])
        edges.append((above_copy, copy_of[node], tree.weight[node] * factor))
    return Tree(tree.root, edges), originals


def _resampled(run: Sequence[TimedRequest], count: int) -> list[TimedRequest]:
    """Spread `count` requests over a run by linear interpolation. Each copies its nearest one."""
    step = power_of_two(run[-1].t - run[0].t or ONE) / _STEPS
    finer = []
    for index in range(count):
        position = Number(index * (len(run) - 1), count - 1)
        before, after = run[math.floor(position)], run[math.ceil(position)]
        share = position - math.floor(position)
        nearest = before if 2 * share <= 1 else after
        finer.append(
            nearest.moved(before.t + (after.t - before.t) * share // step * step, nearest.at)
        )
    return finer


def _rebalanced(parent: Parent, growth: float) -> Any:
    """Return the setting with its prices and its metric scaled by powers of `growth`.

    More requests share each purchase, so prices tend to rise with their number.
    Each distinct price deviates a little from the others.
    """
    setting, rng = parent.setting, parent.rng

    def factor(power: float) -> Number:
        return Number(round(256 * growth**power), 256)

    # A setting lists the numbers of its metric first.
    distances = numbers_in(setting.metric.map_numbers)
    prices = numbers_in(setting.map_numbers)[len(distances) :]
    of_metric = factor(rng.uniform(-1, 1))
    common = rng.uniform(0.25, 1.5)
    of_price = {}
    for price in dict.fromkeys(prices):
        of_price[price] = factor(common + 0.7 * rng.uniform(-1, 1) ** 3)
    scaled = [number * of_metric for number in distances]
    scaled += [price * of_price[price] for price in prices]
    rest = iter(scaled)
    return setting.map_numbers(lambda _: next(rest)).repaired()
