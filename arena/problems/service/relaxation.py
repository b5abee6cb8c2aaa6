"""A lower bound in the manner of Held and Karp, for any number of servers.

In a solution each request is served at some instant, after a start or another request, its
leader. These links form an arborescence. Two more conditions hold: no leader has two followers,
and none is served after its follower. They are replaced by a price that a follower pays and its
leader receives, and that falls with the instant of service. Any such prices give a bound, which is
computed in integers; floats only choose them.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from arena.base.numbers import Number
from arena.problems.service.tables import NEVER, Integers, tables_of
from arena.problems.service.windows import Window, WindowInstance
from arena.toolkit.compiled import Compiled

_MAX_ROUNDS = 1500
# Low enough that prices at every instant of a block add up to less than NEVER.
_MAX_PRICE = 1 << 36


def lower_bound_of(
    task: WindowInstance, block: Sequence[Window], effort: int, *, opening: bool
) -> Number:
    """At most the block's waiting, plus the moves from its first arrival to its last.

    With `opening` the moves before it count too. Without, the servers may start anywhere.
    """
    count, starts = len(block), Counter(task.servers if opening else ())
    lengths, waits, scale, grid = tables_of(task, block, list(starts))
    entries = lengths[count:].T if opening else np.zeros((count, 1), np.int64)
    capacity = np.array([1] * count + (list(starts.values()) or [len(task.servers)]))
    capacity = np.minimum(capacity, count)
    instants, columns, first = np.unique(
        [window.first for window in block], return_index=True, return_inverse=True
    )
    last = np.searchsorted(instants, [window.last for window in block], "right") - 1
    outwaiting, waits = waits[:, count], np.ascontiguousarray(waits[:, columns])
    requests, clock, width = np.arange(count), np.arange(len(instants)), last - first + 1
    rounds = max(20, min(_MAX_ROUNDS, effort // (count * (len(capacity) + 4 * int(width.mean())))))

    # A leader's price at an instant is its base, plus its `drops` from that instant on.
    bases, base_trend = np.zeros(len(capacity)), np.zeros(len(capacity))
    drops, drop_trend = np.zeros(waits.shape), np.zeros(waits.shape)
    pace = ((clock >= first[:, None]) & (clock < last[:, None])) * 0.6 / width[:, None]
    best, stride = 0, 0.0
    for turn in range(rounds):
        base = bases.astype(np.int64)
        extra = np.zeros((count + 1, len(instants)), np.int64)
        extra[:count] = drops.astype(np.int64)[:, ::-1].cumsum(axis=1)[:, ::-1]
        costs, when = _LINKS(waits, extra, first, last)
        costs[:, :count] += lengths[:count] + base[:count]
        priced = entries + base[count:]
        start = priced.argmin(axis=1)
        # A request may also outwait the block. Then nothing follows it, as if it followed itself.
        entering, staying = costs[:, count] + priced[requests, start], outwaiting + base[:count]
        costs[:, count] = np.minimum(entering, staying)
        total, leaders = _ARBORESCENCE(costs)
        best = max(best, total - int(base @ capacity))

        stays = (leaders == count) & (staying < entering)
        served = np.where(stays, len(instants), when[requests, leaders])
        # Summed up to an instant: a leader's followers by then, less 1 if it is served by then.
        early = np.zeros((count + 1, len(instants) + 1))
        np.add.at(early, (leaders, served), 1)
        early[requests, served] -= 1
        leaders = np.where(leaders == count, np.where(stays, requests, count + start), leaders)
        excess = np.bincount(leaders, minlength=len(capacity)) - capacity

        # A subgradient step that shrinks with the turns, smoothed against zigzag.
        stride = stride or max(total / count, float(lengths.mean()) / 4)
        step = 4 * stride * 0.005 ** (turn / rounds)
        base_trend += 0.1 * (np.clip(excess, -3, 3) - base_trend)
        drop_trend += 0.1 * (early[:count, :-1].cumsum(axis=1) - drop_trend)
        bases = np.clip(bases + step * base_trend, 0, _MAX_PRICE)
        drops = np.clip(drops + step * pace * drop_trend, 0, _MAX_PRICE)
    return -(-best // grid) * grid / scale


def _links(
    waits: Integers, extra: Integers, first: Integers, last: Integers
) -> tuple[Integers, Integers]:
    """What waiting and `extra` prices come to for each request and leader, at the best instant.

    The last leader stands for the starts.
    """
    count = len(waits)
    costs, when = np.full((count, count + 1), NEVER), np.full((count, count + 1), 0)
    for request in range(count):
        for leader in range(count + 1):
            since = first[request] if leader == count else max(first[request], first[leader])
            least, chosen = NEVER, since
            for instant in range(since, last[request] + 1):
                cost = waits[request, instant] + extra[leader, instant] - extra[request, instant]
                if cost < least:
                    least, chosen = cost, instant
            costs[request, leader], when[request, leader] = least, chosen
    return costs, when


def _arborescence(costs: Integers) -> tuple[int, Integers]:
    """The cheapest one, and each node's leader in it (Chu, Liu and Edmonds). O(n^2).

    `costs[v, u]` is that of the arc from u to v. The last column is the root's.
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

    # An arc into a cycle replaces the arcs that were chosen for all that hold its head.
    leaders = np.full(count, -1)
    for node in range(nodes - 1, -1, -1):
        if chosen[node] >= 0:
            member = heads[node, chosen[node]]
            leaders[member] = chosen[node]
            while member != node:
                chosen[member] = -1
                member = above[member]
    return total, leaders


_LINKS = Compiled(_links)
_ARBORESCENCE = Compiled(_arborescence)
