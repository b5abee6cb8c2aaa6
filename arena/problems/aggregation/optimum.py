"""The offline optimum: the cheapest way to group the requests into transmissions."""

from collections import defaultdict
from collections.abc import Sequence

from arena.base.numbers import ZERO
from arena.model.solutions import Act, Plan
from arena.model.timed import arrived_by
from arena.problems.aggregation.model import Request, Setting
from arena.toolkit.grouping.model import GroupingInstance, Item
from arena.toolkit.grouping.plan import SECONDS, by_purchase, solve_grouping


def solve(setting: Setting, requests: Sequence[Request], *, seconds: float = SECONDS) -> Plan:
    """Return an optimal solution or, if none is proved in `seconds`, a good one and a bound."""
    tree = setting.metric
    # Each edge is an item, identified by its lower node.
    items = {child: Item(weight, parent) for parent, child, weight in tree.edges}
    items[tree.root] = Item(ZERO)
    choices, lower = solve_grouping(
        GroupingInstance(requests, items, lambda leaf: {leaf: ZERO}), seconds
    )
    arrived = arrived_by(requests)
    leaves = defaultdict(list)
    for leaf, time in by_purchase(choices):
        leaves[arrived[time]].append(leaf)
    return Plan(
        [Act(after, None, ("transmit", *served)) for after, served in leaves.items()], lower
    )
