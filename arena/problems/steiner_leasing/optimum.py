"""The offline optimum: split the input into independent tasks, and pick a method for each."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from arena.base.numbers import ZERO, Number
from arena.model.metrics import Uniform
from arena.model.solutions import Act, Plan
from arena.problems.steiner_leasing.blocks import Block, BlockInstance, Purchase, stretches
from arena.problems.steiner_leasing.bounds import by_rings, lower_bound
from arena.problems.steiner_leasing.crossing import by_search
from arena.problems.steiner_leasing.integer_program import by_program
from arena.problems.steiner_leasing.model import Request, Setting
from arena.problems.steiner_leasing.nested import by_nesting
from arena.problems.steiner_leasing.network import blocks, network
from arena.problems.steiner_leasing.permits import cheapest_permits
from arena.problems.steiner_leasing.routing import by_shortest_ways, by_trees, shortest_ways

SECONDS = 30
# Where it applies, the search is much quicker than the program. It gets up to half the time.
_MAX_STEPS, _STEPS_A_SECOND = 1_500_000, 200_000


@dataclass
class _Part:
    block: Block
    first: int  # The place of the task's first request among the block's.
    task: BlockInstance
    purchases: list[Purchase]
    gap: Number = ZERO  # The most by which they may exceed the optimum.


def solve(setting: Setting, requests: Sequence[Request], *, seconds: float = SECONDS) -> Plan:
    """Exact on lines and trees and for small blocks. Otherwise what `seconds` allow."""
    stop, (edges, complete) = time.monotonic() + seconds, network(setting, requests)
    bought: list[tuple[int, tuple[int, int], int]] = []
    parts, cost = [], ZERO
    for block in blocks(edges, setting.root, requests):
        times = [requests[place].t for place in block.places]
        if len(block.links) == 1:
            price, permits = cheapest_permits(times, setting.leases, setting.model)
            bought += [(block.places[place], block.pairs[0], kind) for place, kind in permits]
            cost += price * block.links[0][2]
        else:
            for first, task in stretches(setting, block, times):
                parts.append(_Part(block, first, task, *_quickly(task, stop)))

    # Small ones go first, and leave their time to the others.
    hard = sorted((p for p in parts if p.gap), key=lambda p: len(p.task.links) * len(p.task.times))
    for done, part in enumerate(hard):
        now = time.monotonic()
        _improve(part, now + (stop - now) / (len(hard) - done))
    for part in parts:
        places, pairs = part.block.places, part.block.pairs
        bought += [(places[part.first + p], pairs[link], kind) for link, p, kind in part.purchases]
        cost += part.task.cost(part.purchases)

    acts = [Act(place + 1, None, ("lease", *pair, kind)) for place, pair, kind in sorted(bought)]
    if not complete:
        # In any solution on a uniform metric, a lease does the work of at most two of the star.
        halved = cost / 2 if isinstance(setting.metric, Uniform) else ZERO
        return Plan(acts, max(halved, _rings(setting, requests)))
    gap = sum((part.gap for part in parts), ZERO)
    return Plan(acts, cost - gap if gap else None)


def quick_lower_bound(setting: Setting, requests: Sequence[Request]) -> Number:
    """A lower bound that is exact on bridges, and so on lines and trees."""
    (edges, complete), total = network(setting, requests), ZERO
    if not complete:
        return _rings(setting, requests)
    for block in blocks(edges, setting.root, requests):
        times = [requests[place].t for place in block.places]
        if len(block.links) == 1:
            total += block.links[0][2] * cheapest_permits(times, setting.leases, setting.model)[0]
        else:
            distance = shortest_ways(BlockInstance(setting, block.links, times, block.points, ()))[
                0
            ]
            total += by_rings(setting, times, [distance[point] for point in block.points])
    return total


def _rings(setting: Setting, requests: Sequence[Request]) -> Number:
    distances = [setting.metric.dist(setting.root, request.at) for request in requests]
    return by_rings(setting, [request.t for request in requests], distances)


def _quickly(task: BlockInstance, stop: float) -> tuple[list[Purchase], Number]:
    """A solution, and the most by which it may exceed the optimum."""
    if len(set(task.points)) == 1 or not task.windows[0].cost:
        return by_shortest_ways(task), ZERO
    if task.nested and (exact := by_nesting(task)):
        return exact, ZERO
    best, lower = by_shortest_ways(task), lower_bound(task)
    others = by_trees(task, stop)
    while task.cost(best) > lower and (other := next(others, None)):
        best = min(best, other, key=task.cost)
    return best, task.cost(best) - lower


def _improve(part: _Part, stop: float) -> None:
    task, upper = part.task, part.task.cost(part.purchases)
    steps = int(min(_MAX_STEPS, (stop - time.monotonic()) / 2 * _STEPS_A_SECOND))
    if steps > 0 and (exact := by_search(task, part.purchases, steps)):
        part.purchases, part.gap = exact, ZERO
        return
    found, lower = by_program(task, upper, stop)
    part.purchases = min(part.purchases, found or part.purchases, key=task.cost)
    part.gap = task.cost(part.purchases) - max(lower, upper - part.gap)
