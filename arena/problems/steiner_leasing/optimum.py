"""The offline optimum: splits the input into independent subproblems, and solves each.

This module chooses the method for each subproblem. The steps and methods are in these modules:

- `network` finds the edges that matter, and splits them into blocks: bridges and 2-connected
  components.
- `blocks` defines a subproblem, and splits a block's requests in time.
- `permits` solves a bridge exactly, as a parking permit problem.
- `nested` is an exact dynamic program for few nodes, if the periods of leases nest.
- `crossing` is an exact A* search for few nodes and requests, also if the periods overlap.
- `partitions` holds the tables that `nested` and `crossing` share.
- `integer_program` solves a larger subproblem with HiGHS.
- `routing` finds good solutions of any size, from shortest paths and Steiner trees.
- `bounds` gives lower bounds of any size.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from arena.base.numbers import ZERO, Number
from arena.base.time_limits import solver_clock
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
from arena.problems.steiner_leasing.routing import by_shortest_paths, by_trees, shortest_paths

SECONDS = 30
# A first solution and a first bound may take this much longer, in seconds.
_OVERTIME = 0.5
# Where it applies, A* is much faster than the integer program. It gets up to half the time.
_MAX_STEPS, _STEPS_A_SECOND = 1_500_000, 200_000


@dataclass
class _Part:
    """A subproblem, with the best solution known for it."""

    block: Block
    first: int  # The index of the subproblem's first request among those of the block.
    instance: BlockInstance
    purchases: list[Purchase]
    gap: Number = ZERO  # The cost of the purchases minus the best lower bound.


def solve(setting: Setting, requests: Sequence[Request], *, seconds: float = SECONDS) -> Plan:
    """Return the best solution found within `seconds`, and a lower bound unless it is optimal.

    The result is always optimal on lines and trees, and when the blocks are small.
    """
    stop = solver_clock() + seconds
    edges, complete = network(setting, requests)
    bought: list[tuple[int, tuple[int, int], int]] = []
    parts, cost = [], ZERO
    for block in blocks(edges, setting.root, requests):
        times = [requests[index].t for index in block.indices]
        if len(block.links) == 1:
            price, permits = cheapest_permits(times, setting.leases, setting.model)
            bought += [(block.indices[index], block.pairs[0], kind) for index, kind in permits]
            cost += price * block.links[0][2]
        else:
            for first, instance in stretches(setting, block, times):
                parts.append(_Part(block, first, instance, *_solve_quickly(instance, stop)))

    # Small subproblems go first, so that the time they do not use is left for the others.
    hard = sorted(
        (p for p in parts if p.gap), key=lambda p: len(p.instance.links) * len(p.instance.times)
    )
    for done, part in enumerate(hard):
        now = solver_clock()
        _improve(part, now + (stop - now) / (len(hard) - done))
    for part in parts:
        indices, pairs = part.block.indices, part.block.pairs
        bought += [(indices[part.first + p], pairs[link], kind) for link, p, kind in part.purchases]
        cost += part.instance.cost(part.purchases)

    acts = [Act(index + 1, None, ("lease", *pair, kind)) for index, pair, kind in sorted(bought)]
    if not complete:
        # On a uniform metric, each lease of any solution can be replaced by two of the star.
        halved = cost / 2 if isinstance(setting.metric, Uniform) else ZERO
        return Plan(acts, max(halved, _rings(setting, requests)))
    gap = sum((part.gap for part in parts), ZERO)
    return Plan(acts, cost - gap if gap else None)


def quick_lower_bound(setting: Setting, requests: Sequence[Request]) -> Number:
    """Return a fast lower bound on OPT. It is exact on bridges, and so on lines and trees."""
    edges, complete = network(setting, requests)
    total = ZERO
    if not complete:
        return _rings(setting, requests)
    for block in blocks(edges, setting.root, requests):
        times = [requests[index].t for index in block.indices]
        if len(block.links) == 1:
            total += block.links[0][2] * cheapest_permits(times, setting.leases, setting.model)[0]
        else:
            instance = BlockInstance(setting, block.links, times, block.points, ())
            distance, _ = shortest_paths(instance)
            total += by_rings(setting, times, [distance[point] for point in block.points])
    return total


def _rings(setting: Setting, requests: Sequence[Request]) -> Number:
    """Return the bound `by_rings` for the whole input."""
    distances = [setting.metric.dist(setting.root, request.at) for request in requests]
    return by_rings(setting, [request.t for request in requests], distances)


def _solve_quickly(instance: BlockInstance, stop: float) -> tuple[list[Purchase], Number]:
    """Return a solution by the fast methods, and the most by which it may exceed the optimum."""
    if len(set(instance.points)) == 1 or not instance.windows[0].cost:
        return by_shortest_paths(instance), ZERO
    if instance.nested and (exact := by_nesting(instance)):
        return exact, ZERO
    best = by_shortest_paths(instance, stop + _OVERTIME)
    if solver_clock() > stop + _OVERTIME:
        return best, instance.cost(best)
    lower = lower_bound(instance)
    others = by_trees(instance, stop)
    while instance.cost(best) > lower and (other := next(others, None)):
        best = min(best, other, key=instance.cost)
    return best, instance.cost(best) - lower


def _improve(part: _Part, stop: float) -> None:
    """Try to close the part's gap by the time `stop`: by A*, or else by the integer program."""
    instance, upper = part.instance, part.instance.cost(part.purchases)
    steps = int(min(_MAX_STEPS, (stop - solver_clock()) / 2 * _STEPS_A_SECOND))
    if steps > 0 and (exact := by_search(instance, part.purchases, steps)):
        part.purchases, part.gap = exact, ZERO
        return
    found, lower = by_program(instance, upper, stop)
    part.purchases = min(part.purchases, found or part.purchases, key=instance.cost)
    part.gap = instance.cost(part.purchases) - max(lower, upper - part.gap)
