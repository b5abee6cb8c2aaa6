"""One instant of the exact DP in `dp`.

numba compiles this code for int64. Uncompiled, it works on integers of any size.
"""

from collections.abc import Sequence

# The step gives up if a state has more targets to choose from, as they have too many subsets.
_MAX_TARGETS = 24
_MAX_STATES = 1_500_000


def dp_step(
    old_keys: Sequence[int],
    old_costs: Sequence[int],
    renumbered: Sequence[int],
    fields: Sequence[int],
    charges: Sequence[int],
    lengths: Sequence[int],
    k: int,
    old_bits: int,
    bits: int,
    spots: int,
    upper: int,
    limit: int,
) -> tuple[int, list[int], list[int], list[int], list[int], list[int]]:
    """Add the arrivals to each state, try all moves, and charge the delay until the next instant.

    A spot is a point where a server may stand. A target is a spot where requests may be pending. A
    visit serves all requests at a target, so the pending ones are always the newest, and their
    count identifies them. A state is packed into one integer, its key: the k sorted spots of the
    servers in the low bits, followed by the count of each target.

    Args:
        old_keys: The states that the previous instant left.
        old_costs: The cost of each of them.
        renumbered: The new number of each spot of the previous instant.
        fields: Eight numbers for each target: its spot; the shift and mask of its count in a key;
            the same in an old key; its number of arrivals; its offset in `charges`; and its
            previous twin (an interchangeable target), or -1.
        charges: From a target's offset on, the cost of waiting with 0, 1, ... requests pending.
        lengths: The distance from a spot to a target, at `spot * targets + target`.
        k: The number of servers.
        old_bits: The number of bits for each server in an old key.
        bits: The same in a new key.
        spots: The number of spots.
        upper: States that cost more than this are dropped.
        limit: The number of steps after which to give up.

    Returns:
        A tuple of the steps taken, which exceed `limit` if it gave up; the keys, the costs and
        the numbers of the states that continue to the next instant; a flag for each spot that
        those states use; and the origin of each numbered state. The origin is `-1 - i` for the
        state `old_keys[i]`, and `(state * spots + spot) * targets + target` for a state that is
        reached from `state` by a move from `spot` to `target`.
    """
    targets = len(fields) // 8
    spot, shift, mask = fields[0::8], fields[1::8], fields[2::8]
    old_shift, old_mask, arrivals = fields[3::8], fields[4::8], fields[5::8]
    first_charge, twin = fields[6::8], fields[7::8]
    digit, old_digit = (1 << bits) - 1, (1 << old_bits) - 1

    # `[0][:0]` is an empty list whose element type numba can infer.
    keys, costs, origins, below = [0][:0], [0][:0], [0][:0], [0][:0]
    kept_keys, kept_costs, kept = [0][:0], [0][:0], [0][:0]
    state_of = {-1: -1}
    # A state's level is its number of targets with pending requests. Each move lowers it by one.
    # The states of a level form a linked stack: `top[level]` is the first, and `below` the next.
    top, used, positions = [-1] * (targets + 1), [0] * spots, [0] * k
    pending, covered = [0] * targets, [-1] * spots

    steps = len(old_keys) * (targets + k)
    for old in range(len(old_keys)):
        if steps > limit:
            break
        old_key, key, level = old_keys[old], 0, 0
        for server in range(k):
            here = renumbered[old_key >> server * old_bits & old_digit]
            key |= here << server * bits
            covered[here] = old
        for target in range(targets):
            count = (old_key >> old_shift[target] & old_mask[target]) + arrivals[target]
            if count and covered[spot[target]] != old:
                key |= count << shift[target]
                level += 1
        # Arrivals at a server's spot are served at once, and nothing was pending there before. So
        # different old keys give different new keys.
        state_of[key] = len(keys)
        below.append(top[level])
        top[level] = len(keys)
        keys.append(key)
        costs.append(old_costs[old])
        origins.append(-1 - old)

    for level in range(targets, -1, -1):
        while top[level] >= 0 and steps <= limit:
            state = top[level]
            top[level] = below[state]
            key, cost, charge, choices, dominated = keys[state], costs[state], 0, 0, False
            steps += k + targets // 4
            for target in range(targets):
                count = key >> shift[target] & mask[target]
                if not count:
                    continue
                charge += charges[first_charge[target] + count]
                # A state is dominated by one that has also served this target and costs no more.
                if origins[state] < 0:
                    steps += 1
                    cleared = key ^ count << shift[target]
                    if cleared in state_of and costs[state_of[cleared]] <= cost:
                        dominated = True
                        break
                # Of twins with equal counts, only the first is tried.
                other = twin[target]
                if other < 0 or key >> shift[other] & mask[other] != count:
                    pending[choices] = target
                    choices += 1
            if dominated:
                continue
            for server in range(k):
                positions[server] = key >> server * bits & digit
            if cost + charge <= upper:
                kept_keys.append(key)
                kept_costs.append(cost + charge)
                kept.append(state)
                for here in positions:
                    used[here] = 1
            # While waiting is free, any move can as well be made at the next instant.
            if not charge:
                continue
            steps += choices * k
            if choices > _MAX_TARGETS or len(keys) > _MAX_STATES:
                steps = max(steps, limit + 1)
            for server in range(k):
                here = positions[server]
                if server and here == positions[server - 1]:
                    continue
                # Split the key into the other servers' spots and the counts.
                others = key & (1 << server * bits) - 1
                others |= (key & (1 << k * bits) - 1) >> (server + 1) * bits << server * bits
                counts = key >> k * bits << k * bits
                for choice in range(choices):
                    target = pending[choice]
                    new_cost = cost + lengths[here * targets + target]
                    if new_cost > upper:
                        continue
                    # Insert the new spot in sorted order, and set the target's count to 0.
                    to, cut = spot[target], 0
                    while cut < (k - 1) * bits and others >> cut & digit < to:
                        cut += bits
                    moved = others & (1 << cut) - 1 | to << cut | others >> cut << cut + bits
                    moved |= counts & ~(mask[target] << shift[target])
                    known = state_of.get(moved, -1)
                    if known < 0:
                        state_of[moved] = len(keys)
                        below.append(top[level - 1])
                        top[level - 1] = len(keys)
                        keys.append(moved)
                        costs.append(new_cost)
                        origins.append((state * spots + here) * targets + target)
                    elif new_cost < costs[known]:
                        costs[known] = new_cost
                        origins[known] = (state * spots + here) * targets + target
    return steps, kept_keys, kept_costs, kept, used, origins
