"""A task as a mixed-integer program: a binary for each link and window, and unit flows."""

import math
import time
from itertools import pairwise

from arena.base.numbers import ONE, ZERO, Number, scaled
from arena.problems.steiner_leasing.blocks import BlockInstance, Purchase
from arena.problems.steiner_leasing.routing import along, shortest_ways
from arena.toolkit.linear_program import Program

MAX_FLOWS = 150_000
# Building the program, and the solver's first steps, cannot be interrupted.
_FLOWS_A_SECOND = 30_000
# The solver sees whole costs up to this. Its error is then far below one half.
_RESOLUTION = 10**8


def by_program(
    task: BlockInstance, upper: Number, stop: float
) -> tuple[list[Purchase] | None, Number]:
    """The best solution found by the time `stop`, and a lower bound. OPT is at most `upper`."""
    links, windows = task.links, task.windows
    # Within a slot the same leases hold, so one tree, directed to the root, serves it all.
    borders = sorted({border for window in windows for border in window[:2]})
    slots = [range(start, end) for start, end in pairwise(borders)]
    sources = [{task.points[place] for place in slot} for slot in slots]
    size = len(links) * (2 * sum(map(len, sources)) + len(windows))
    if size > min(MAX_FLOWS, (stop - time.monotonic()) * _FLOWS_A_SECOND):
        return None, ZERO

    costs = {length * window.cost for _, _, length in links for window in windows}
    scale, *whole = scaled([ONE, *(cost for cost in costs if cost <= upper)])
    # Costs are rounded down to whole units, so the bound holds for the true ones.
    unit = max(Number(math.gcd(*whole), scale), upper / _RESOLUTION)
    program = Program(mip_rel_gap=0.0, mip_abs_gap=0.0)
    covers: list[list[list[int]]] = [[[] for _ in links] for _ in slots]
    slot_at = {border: index for index, border in enumerate(borders)}
    for window in windows:
        for link, (_, _, length) in enumerate(links):
            if (cost := length * window.cost) <= upper:
                bought = program.variable(int(cost // unit), 0, 1, whole=True)
                for cover in covers[slot_at[window.start] : slot_at[window.end]]:
                    cover[link].append(bought)
        if time.monotonic() > stop:
            return None, ZERO
    for cover, points in zip(covers, sources, strict=True):
        _connect(program, task, cover, points)

    program.highs.setOptionValue("time_limit", max(0.01, stop - time.monotonic()))
    values, bound = program.solve(), program.highs.getInfo().mip_dual_bound
    lower = math.ceil(bound - 0.5) * unit if math.isfinite(bound) else ZERO
    if values is None:
        return None, lower
    routes = []
    for slot, cover in zip(slots, covers, strict=True):
        leased = {link for link, own in enumerate(cover) if any(values[x] > 0.5 for x in own)}
        routes.append((slot, shortest_ways(task, leased)[1]))
    return along(task, routes), lower


def _connect(
    program: Program, task: BlockInstance, cover: list[list[int]], points: set[int]
) -> None:
    """A unit flows from each point to the root. A link that is leased takes one direction."""
    arcs = []
    for (u, v, _), bought in zip(task.links, cover, strict=True):
        own = [(a, b, program.variable(0, 0, 1)) for a, b in ((u, v), (v, u)) if a and bought]
        program.row([*((arc, 1) for _, _, arc in own), *((x, -1) for x in bought)], high=0)
        arcs += own
    for point in points:
        balance: list[list[tuple[int, int]]] = [[] for _ in range(task.n)]
        for a, b, arc in arcs:
            flow = arc
            if len(points) > 1:
                flow = program.variable(0, 0, 1)
                program.row([(flow, 1), (arc, -1)], high=0)
            balance[a].append((flow, 1))
            balance[b].append((flow, -1))
        for node in range(1, task.n):
            program.row(balance[node], int(node == point), int(node == point))
