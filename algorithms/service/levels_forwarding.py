"""Forwarding time in `levels`: future residual delay, and how much of it a service pays for."""

from collections.abc import Iterable

from algorithms.service.levels_state import RequestState
from algorithms.steiner.prize_collecting import prize_collecting_tree, total_cost
from algorithms.steiner.spanning import Edge, points_of, steiner_tree, weight
from arena.base.numbers import ZERO, Number
from arena.problems import service


def total_residual(entries: Iterable[RequestState], time: Number) -> Number:
    """Return the sum of the residual delays at `time`."""
    return sum((entry.residual(time) for entry in entries), ZERO)


def residual_by_point(entries: Iterable[RequestState], time: Number) -> dict[int, Number]:
    """Return the residual delay at `time`, summed for each requested point."""
    residual: dict[int, Number] = {}
    for entry in entries:
        residual[entry.request.at] = residual.get(entry.request.at, ZERO) + entry.residual(time)
    return residual


def time_of_residual(entries: list[RequestState], total: Number, now: Number) -> Number:
    """Return the first time from `now` on at which the residual delays add up to `total`."""
    # The sum is piecewise linear. Collect when its slope changes, and by how much.
    breakpoints: list[tuple[Number, Number]] = []
    for entry in entries:
        arrival, delay = entry.request.t, entry.request.delay
        since, before = max(now - arrival, delay.wait_for(entry.invested)), ZERO
        for wait in (since, *(corner for corner, _ in delay.corners if corner > since)):
            breakpoints.append((arrival + wait, delay.slope(wait) - before))
            before = delay.slope(wait)
    time, slope, missing = now, ZERO, total - total_residual(entries, now)
    if missing <= 0:
        return now
    for breakpoint_time, change in sorted(breakpoints):
        if (rise := slope * (breakpoint_time - time)) >= missing:
            break
        time, slope, missing = breakpoint_time, slope + change, missing - rise
    return time + missing / slope


def forward_time(
    view: service.View, eligible: list[RequestState], budget: Number
) -> tuple[list[Edge], Number]:
    """Return a tree to tour, and the time until which to pay for the requests outside it.

    Line 18 of Algorithm 2 takes the first time at which a prize-collecting Steiner tree, with the
    residual delays as penalties, costs the budget. That time may never come. Also, the cost of an
    approximate tree is not monotone in time, so bisection would not find it. The proofs need only a
    time at which one tree costs the budget and no tree costs less than a third of it. With an exact
    prize-collecting tree, the time found here is the paper's.
    """
    root = view.servers[0]
    whole = steiner_tree(view.dist, root, (entry.request.at for entry in eligible))
    if weight(whole) < budget:
        return whole, view.now
    tree: list[Edge] = []
    until = view.now
    while True:
        # Some request is always outside, as a tree with all of them is over the budget.
        inside = points_of(tree, root)
        outside = [entry for entry in eligible if entry.request.at not in inside]
        until = time_of_residual(outside, budget - weight(tree), until)
        penalty = residual_by_point(eligible, until)
        candidate = prize_collecting_tree(view.dist, root, penalty)
        if total_cost(candidate, root, penalty) >= budget:
            view.trace("forwarded", until=until)
            return tree, until
        # The loop ends: time only increases, so a tree that has reached the budget never recurs.
        view.trace("cheaper-tree")
        tree = candidate
