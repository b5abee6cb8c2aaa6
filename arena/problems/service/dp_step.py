"""One instant of the exact DP. numba compiles it for int64; as it stands it takes any integers."""

from collections.abc import Sequence

# With more targets than this from one state, their subsets are out of reach.
_MAX_TARGETS = 24
_MAX_STATES = 1_500_000


def play_instant(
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
    ceiling: int,
    limit: int,
) -> tuple[int, list[int], list[int], list[int], list[int], list[int]]:
    """Add the arrivals, try the moves, and charge the waiting until the next instant.

    Servers stand on `spots`, and `renumbered` turns the last instant's spots into this one's. A
    target is a spot where requests may be pending. As a visit clears it, those are always its
    newest, so their count names them. A state's key holds the k sorted spots, `bits` for each,
    and then these counts. `fields` has eight numbers for each target, unpacked below.
    `lengths[spot * targets + target]` is a distance. No state may cost more than `ceiling`.

    It returns the steps taken, which exceed `limit` if it gave up; the keys, costs and numbers of
    the states that go on; the spots that they use; and the origin of each numbered state: either
    -1 - its place in `old_keys`, or (earlier state * spots + spot left) * targets + target.
    """
    targets = len(fields) // 8
    spot, shift, mask = fields[0::8], fields[1::8], fields[2::8]
    old_shift, old_mask, arrivals = fields[3::8], fields[4::8], fields[5::8]
    first_charge, twin = fields[6::8], fields[7::8]
    digit, old_digit = (1 << bits) - 1, (1 << old_bits) - 1

    # The slices are empty lists whose type numba can see.
    keys, costs, origins, below = [0][:0], [0][:0], [0][:0], [0][:0]
    kept_keys, kept_costs, kept = [0][:0], [0][:0], [0][:0]
    numbers = {-1: -1}
    # States are stacked by how many targets are pending, which each move lowers by one.
    top, used, stands = [-1] * (targets + 1), [0] * spots, [0] * k
    pending, covered = [0] * targets, [-1] * spots

    steps = len(old_keys) * (targets + k)
    for old in range(len(old_keys) if steps <= limit else 0):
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
        # Arrivals under a server vanish, and no request waits under one: so no two keys meet.
        numbers[key] = len(keys)
        below.append(top[level])
        top[level] = len(keys)
        keys.append(key)
        costs.append(old_costs[old])
        origins.append(-1 - old)

    for level in range(targets, -1, -1):
        while top[level] >= 0 and steps <= limit:
            state = top[level]
            top[level] = below[state]
            key, cost, charge, choices, beaten = keys[state], costs[state], 0, 0, False
            steps += k + targets // 4
            for target in range(targets):
                count = key >> shift[target] & mask[target]
                if not count:
                    continue
                charge += charges[first_charge[target] + count]
                # A state is useless beside one that has also cleared a target, for no more.
                if origins[state] < 0:
                    steps += 1
                    cleared = key ^ count << shift[target]
                    if cleared in numbers and costs[numbers[cleared]] <= cost:
                        beaten = True
                        break
                other = twin[target]
                if other < 0 or key >> shift[other] & mask[other] != count:
                    pending[choices] = target
                    choices += 1
            if beaten:
                continue
            for server in range(k):
                stands[server] = key >> server * bits & digit
            if cost + charge <= ceiling:
                kept_keys.append(key)
                kept_costs.append(cost + charge)
                kept.append(state)
                for here in stands:
                    used[here] = 1
            # While waiting is free, any move can as well be made at the next instant.
            if not charge:
                continue
            steps += choices * k
            if choices > _MAX_TARGETS or len(keys) > _MAX_STATES:
                steps = max(steps, limit + 1)
            for server in range(k):
                here = stands[server]
                if server and here == stands[server - 1]:
                    continue
                others = key & (1 << server * bits) - 1
                others |= (key & (1 << k * bits) - 1) >> (server + 1) * bits << server * bits
                counts = key >> k * bits << k * bits
                for choice in range(choices):
                    target = pending[choice]
                    further = cost + lengths[here * targets + target]
                    if further > ceiling:
                        continue
                    to, cut = spot[target], 0
                    while cut < (k - 1) * bits and others >> cut & digit < to:
                        cut += bits
                    moved = others & (1 << cut) - 1 | to << cut | others >> cut << cut + bits
                    moved |= counts & ~(mask[target] << shift[target])
                    known = numbers.get(moved, -1)
                    if known < 0:
                        numbers[moved] = len(keys)
                        below.append(top[level - 1])
                        top[level - 1] = len(keys)
                        keys.append(moved)
                        costs.append(further)
                        origins.append((state * spots + here) * targets + target)
                    elif further < costs[known]:
                        costs[known] = further
                        origins[known] = (state * spots + here) * targets + target
    return steps, kept_keys, kept_costs, kept, used, origins
