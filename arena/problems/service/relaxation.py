"""A Lagrangian lower bound in the manner of Held and Karp, for any number of servers.

In a solution, each request is served at some instant and has a predecessor: the request that its
server visited before, or that server's start. The links from predecessors to their successors form
an arborescence. Two more constraints hold: no predecessor has two successors, and no request is
served later than its successor. The relaxation replaces both by a price (a Lagrange multiplier)
that a successor pays and its predecessor receives, and that decreases with the instant of service.
What remains is a minimum-cost arborescence problem.

Any such prices give a valid bound, which is computed in integers. Floats are used only to choose
the prices, by subgradient ascent.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from arena.base.numbers import Number
from arena.problems.service.tables import NEVER, Integers, cost_tables
from arena.problems.service.windows import Window, WindowInstance
from arena.toolkit.compiled import Compiled

_MAX_ROUNDS = 1500
# Low enough that prices at every instant of a block add up to less than NEVER.
_MAX_PRICE = 1 << 36


def block_lower_bound(
    instance: WindowInstance, block: Sequence[Window], effort: int, *, from_start: bool
) -> Number:
    """Return a lower bound on what any solution pays for a block of requests.

    That cost is the block's delay, plus the moves between its first and its last arrival. With
    `from_start`, earlier moves count too, and the servers begin at their real starts. Otherwise
    they may begin anywhere. `effort` determines the number of subgradient iterations.
    """
    count, starts = len(block), Counter(instance.servers if from_start else ())
    lengths, waits, scale, grid = cost_tables(instance, block, list(starts))
    # The distance to each request from each start.
    entries = lengths[count:].T if from_start else np.zeros((count, 1), np.int64)
    # How many successors each request and each start may have.
    capacity = np.array([1] * count + (list(starts.values()) or [len(instance.servers)]))
    capacity = np.minimum(capacity, count)
    instants, columns, first = np.unique(
        [window.first for window in block], return_index=True, return_inverse=True
    )
    last = np.searchsorted(instants, [window.last for window in block], "right") - 1
    unserved_cost, waits = waits[:, count], np.ascontiguousarray(waits[:, columns])
    requests, instant_numbers, width = np.arange(count), np.arange(len(instants)), last - first + 1
    rounds = max(20, min(_MAX_ROUNDS, effort // (count * (len(capacity) + 4 * int(width.mean())))))

    # A predecessor's price at an instant is its base, plus its `drops` from that instant on.
    bases, base_direction = np.zeros(len(capacity)), np.zeros(len(capacity))
    drops, drop_direction = np.zeros(waits.shape), np.zeros(waits.shape)
    drop_rate = (
        ((instant_numbers >= first[:, None]) & (instant_numbers < last[:, None]))
        * 0.6
        / width[:, None]
    )
    best, step_scale = 0, 0.0
    for iteration in range(rounds):
        base = bases.astype(np.int64)
        extra = np.zeros((count + 1, len(instants)), np.int64)
        extra[:count] = drops.astype(np.int64)[:, ::-1].cumsum(axis=1)[:, ::-1]
        costs, when = _LINKS(waits, extra, first, last)
        costs[:, :count] += lengths[:count] + base[:count]
        priced = entries + base[count:]
        start = priced.argmin(axis=1)
        # A request may also stay unserved until the block ends. Then it can have no successor,
        # which is modelled by making it its own predecessor.
        entering, staying = costs[:, count] + priced[requests, start], unserved_cost + base[:count]
        costs[:, count] = np.minimum(entering, staying)
        total, predecessors = _ARBORESCENCE(costs)
        best = max(best, total - int(base @ capacity))

        stays = (predecessors == count) & (staying < entering)
        served = np.where(stays, len(instants), when[requests, predecessors])
        # The subgradients. The sum of a row of `early` up to an instant is the number of that
        # request's successors that are served by then, minus 1 if it is itself served by then.
        early = np.zeros((count + 1, len(instants) + 1))
        np.add.at(early, (predecessors, served), 1)
        early[requests, served] -= 1
        predecessors = np.where(
            predecessors == count, np.where(stays, requests, count + start), predecessors
        )
        excess = np.bincount(predecessors, minlength=len(capacity)) - capacity

        # The step size decays geometrically, and momentum keeps the direction from zigzagging.
        step_scale = step_scale or max(total / count, float(lengths.mean()) / 4)
        step = 4 * step_scale * 0.005 ** (iteration / rounds)
        base_direction += 0.1 * (np.clip(excess, -3, 3) - base_direction)
        drop_direction += 0.1 * (early[:count, :-1].cumsum(axis=1) - drop_direction)
        bases = np.clip(bases + step * base_direction, 0, _MAX_PRICE)
        drops = np.clip(drops + step * drop_rate * drop_direction, 0, _MAX_PRICE)
    # Every true cost is a multiple of `grid`, so the bound may be rounded up to one.
    return -(-best // grid) * grid / scale


def _links(
    waits: Integers, extra: Integers, first: Integers, last: Integers
) -> tuple[Integers, Integers]:
    """For each request and predecessor, return the cheapest cost of the link, and its instant.

    The cost is the request's delay plus the `extra` price that it pays, minus the one that it
    receives. The last predecessor stands for the starts.
    """
    count = len(waits)
    costs, when = np.full((count, count + 1), NEVER), np.full((count, count + 1), 0)
    for request in range(count):
        for predecessor in range(count + 1):
            since = (
                first[request] if predecessor == count else max(first[request], first[predecessor])
            )
            least, chosen = NEVER, since
            for instant in range(since, last[request] + 1):
                cost = (
                    waits[request, instant] + extra[predecessor, instant] - extra[request, instant]
                )
                if cost < least:
                    least, chosen = cost, instant
            costs[request, predecessor], when[request, predecessor] = least, chosen
    return costs, when


def _arborescence(costs: Integers) -> tuple[int, Integers]:
    """Return the cost of a minimum arborescence, and each node's predecessor in it.

    This is the algorithm of Chu, Liu and Edmonds, in O(n^2) time. `costs[v, u]` is the cost of the
    arc from u to v. The last column belongs to the root.
    """
    count = len(costs)
    # Nodes from count + 1 on are contracted cycles.
    most = 2 * count + 1
    into, heads = np.empty((most, count + 1), np.int64), np.empty((most, count + 1), np.int64)
    for node in range(count):
        for tail in range(count + 1):
            into[node, tail], heads[node, tail] = costs[node, tail], node
    group, chosen, above = np.arange(count + 1), np.full(most, -1), np.full(most, -1)
    total, nodes = 0, count + 1
    for node in range(most):
        if node == count or node >= nodes:
            continue
        # Choose the cheapest arc into the node, and follow the chosen arcs to look for a cycle.
        pick = count
        for tail in range(count):
            if into[node, tail] < into[node, pick] and group[tail] != node:
                pick = tail
        chosen[node] = pick
        total += into[node, pick]
        member = group[pick]
        while member != node and chosen[member] >= 0:
            member = group[chosen[member]]
        if member != node:
            continue
        # Contract the cycle into a new node.
        for tail in range(count + 1):
            into[nodes, tail] = 4 * NEVER
        while above[member] < 0:
            above[member], paid = nodes, into[member, chosen[member]]
            for tail in range(count + 1):
                if into[member, tail] - paid < into[nodes, tail]:
                    into[nodes, tail] = into[member, tail] - paid
                    heads[nodes, tail] = heads[member, tail]
            member = group[chosen[member]]
        for tail in range(count):
            if above[group[tail]] == nodes:
                group[tail] = nodes
        nodes += 1

    # Expand the cycles. An arc into a cycle replaces the arc that was chosen for its head, and
    # those chosen for the inner cycles that contain the head.
    predecessors = np.full(count, -1)
    for node in range(nodes - 1, -1, -1):
        if chosen[node] >= 0:
            member = heads[node, chosen[node]]
            predecessors[member] = chosen[node]
            while member != node:
                chosen[member] = -1
                member = above[member]
    return total, predecessors


_LINKS = Compiled(_links)
_ARBORESCENCE = Compiled(_arborescence)
