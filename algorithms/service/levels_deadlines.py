"""One service of `levels` with deadlines (Touitou 2023, Algorithm 1)."""

from typing import cast

from algorithms.service.levels_state import LevelsState, power
from algorithms.steiner.spanning import Edge, weight, with_terminal
from arena.base.numbers import Number
from arena.model.pending import Pending
from arena.problems import service


def upon_deadline(view: service.View, state: LevelsState, request: Pending) -> None:
    """Algorithm 1: perform the service that the deadline of `request` triggers.

    `request` must be the oldest of the requests that are due, so that it is the first to be added
    to the tree.
    """
    trigger = state.entries[request.id]
    primary = trigger.adjusted_level(view) != trigger.level
    level = trigger.adjusted_level(view) + 3
    state.start_service(view, level, witness=None if primary else trigger)
    eligible = state.up_to(view, level)

    # Add requests by deadline until the tree reaches the budget.
    # Line 13 leaves the server out of the tree, but Propositions 3.7 and 3.24 count it in.
    tree: list[Edge] = []
    for entry in sorted(eligible, key=lambda entry: cast(Number, entry.request.deadline)):
        tree = with_terminal(view.dist, view.servers[0], tree, entry.request.at)
        if weight(tree) >= 4 * power(level):
            view.trace("forwarded", until=entry.request.deadline)
            break

    for entry in state.tour(view, tree, eligible):
        state.raise_level(view, entry, level + 1)
    if primary:
        state.relocate(view, request.at)
