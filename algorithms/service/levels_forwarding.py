"""Residual delay in the future, and how far a service of `levels` can pay for it."""

from collections.abc import Iterable

from algorithms.service.levels_books import Entry
from algorithms.steiner.prize_collecting import prize_collecting_tree, total_cost
from algorithms.steiner.spanning import Edge, points_of, steiner_tree, weight
from arena.base.numbers import ZERO, Number
from arena.problems import service


def total_residual(entries: Iterable[Entry], time: Number) -> Number:
    return sum((entry.residual(time) for entry in entries), ZERO)


def residual_by_point(entries: Iterable[Entry], time: Number) -> dict[int, Number]:
    residual: dict[int, Number] = {}
    for entry in entries:
        residual[entry.request.at] = residual.get(entry.request.at, ZERO) + entry.residual(time)
    return residual


def time_of_residual(entries: list[Entry], total: Number, now: Number) -> Number:
    """The first time from now on at which their residual delay adds up to `total`."""
    bends: list[tuple[Number, Number]] = []  # When the slope of the sum changes, and by how much.
    for entry in entries:
        arrival, delay = entry.request.t, entry.request.delay
        since, before = max(now - arrival, delay.wait_for(entry.invested)), ZERO
        for wait in (since, *(corner for corner, _ in delay.corners if corner > since)):
            bends.append((arrival + wait, delay.slope(wait) - before))
            before = delay.slope(wait)
    time, slope, missing = now, ZERO, total - total_residual(entries, now)
    if missing <= 0:
        return now
    for bend, change in sorted(bends):
        if (rise := slope * (bend - time)) >= missing:
            break
        time, slope, missing = bend, slope + change, missing - rise
    return time + missing / slope


def forward_time(
    view: service.View, eligible: list[Entry], budget: Number
) -> tuple[list[Edge], Number]:
    """A tree to tour, and the time until which to pay for the requests outside it (line 18).

    The paper takes the first time at which the prize-collecting tree costs the budget. That time
    may never come, and an approximate cost is not monotone, so bisection would not find it. The
    proofs need only a time at which one tree costs the budget and none costs under a third of it.
    With an exact prize-collecting tree this is the paper's time.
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
        rival = prize_collecting_tree(view.dist, root, penalty)
        if total_cost(rival, root, penalty) >= budget:
            view.trace("forwarded", until=until)
            return tree, until
        # Time only rises, so a tree that has reached the budget never comes back.
        view.trace("cheaper-tree")
        tree = rival
