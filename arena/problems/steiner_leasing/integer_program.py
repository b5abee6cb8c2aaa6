"""Solves a subproblem as a mixed-integer program, with HiGHS.

There is a binary variable for each link and window, and a unit flow from each requested node to the
root.
"""

import math
from itertools import pairwise

from arena.base.numbers import ONE, ZERO, Number, scaled
from arena.base.time_limits import solver_clock
from arena.problems.steiner_leasing.blocks import BlockInstance, Purchase
from arena.problems.steiner_leasing.routing import leases_along, shortest_paths
from arena.toolkit.linear_program import Program

# The largest number of variables.
MAX_FLOWS = 150_000
# Building the program and the solver's first steps cannot be interrupted, so the size is also
# limited by the time that is left.
_FLOWS_A_SECOND = 30_000
# Costs are given to the solver as integers of at most this size. Its rounding error is then far
# below one half.
_RESOLUTION = 10**8


def by_program(
    instance: BlockInstance, upper: Number, stop: float
) -> tuple[list[Purchase] | None, Number]:
    """Return the best solution found by the time `stop`, or None, and a lower bound.

    `upper` is an upper bound on OPT.
    """
    links, windows = instance.links, instance.windows
    # A slot is a run of requests that lie in the same windows. The same leases are valid throughout
    # it, so one tree, directed towards the root, serves all its requests.
    borders = sorted({border for window in windows for border in window[:2]})
    slots = [range(start, end) for start, end in pairwise(borders)]
    sources = [{instance.points[index] for index in slot} for slot in slots]
    size = len(links) * (2 * sum(map(len, sources)) + len(windows))
    if size > min(MAX_FLOWS, (stop - solver_clock()) * _FLOWS_A_SECOND):
        return None, ZERO

    costs = {length * window.cost for _, _, length in links for window in windows}
    scale, *integers = scaled([ONE, *(cost for cost in costs if cost <= upper)])
    # Costs are rounded down to whole units, so the bound holds for the true ones.
    unit = max(Number(math.gcd(*integers), scale), upper / _RESOLUTION)
    program = Program(mip_rel_gap=0.0, mip_abs_gap=0.0)
    covers: list[list[list[int]]] = [[[] for _ in links] for _ in slots]
    slot_at = {border: index for index, border in enumerate(borders)}
    for window in windows:
        for link, (_, _, length) in enumerate(links):
            if (cost := length * window.cost) <= upper:
                bought = program.variable(int(cost // unit), 0, 1, whole=True)
                for cover in covers[slot_at[window.start] : slot_at[window.end]]:
                    cover[link].append(bought)
        if solver_clock() > stop:
            return None, ZERO
    for cover, points in zip(covers, sources, strict=True):
        _connect(program, instance, cover, points)

    program.stop_at(stop)
    values, bound = program.solve(), program.highs.getInfo().mip_dual_bound
    lower = math.ceil(bound - 0.5) * unit if math.isfinite(bound) else ZERO
    if values is None:
        return None, lower
    routes = []
    for slot, cover in zip(slots, covers, strict=True):
        leased = {link for link, own in enumerate(cover) if any(values[x] > 0.5 for x in own)}
        routes.append((slot, shortest_paths(instance, leased)[1]))
    return leases_along(instance, routes), lower


def _connect(
    program: Program, instance: BlockInstance, cover: list[list[int]], points: set[int]
) -> None:
    """Add the constraints of one slot: a unit of flow goes from each point to the root.

    `cover[link]` lists the variables of the leases that are valid on the link during the slot. A
    link carries flow only if it is leased, and only in one direction.
    """
    arcs = []
    for (u, v, _), bought in zip(instance.links, cover, strict=True):
        # No arc leaves the root, node 0.
        own = [(a, b, program.variable(0, 0, 1)) for a, b in ((u, v), (v, u)) if a and bought]
        program.row([*((arc, 1) for _, _, arc in own), *((x, -1) for x in bought)], high=0)
        arcs += own
    for point in points:
        balance: list[list[tuple[int, int]]] = [[] for _ in range(instance.n)]
        for a, b, arc in arcs:
            flow = arc
            if len(points) > 1:
                flow = program.variable(0, 0, 1)
                program.row([(flow, 1), (arc, -1)], high=0)
            balance[a].append((flow, 1))
            balance[b].append((flow, -1))
        for node in range(1, instance.n):
            supply = 1 if node == point else 0
            program.row(balance[node], supply, supply)
