"""The parking permit problem offline: the cheapest leases of one edge that cover some times."""

from bisect import bisect_left
from collections.abc import Sequence

from arena.base.numbers import ZERO, Number
from arena.problems.steiner_leasing.model import Lease


def cheapest_permits(
    times: Sequence[Number], leases: Sequence[Lease], model: str
) -> tuple[Number, list[tuple[int, int]]]:
    """Return the least cost of covering the sorted `times`, and the purchases that attain it.

    Each purchase is an index into `times` and a kind of lease. In either model it is enough to buy
    only at the first time that is not yet covered. With L kinds and m times, this takes O(L m log
    m) time.
    """
    rest, choice = [ZERO] * (len(times) + 1), [(0, 0)] * len(times)
    for index in reversed(range(len(times))):
        ends = [bisect_left(times, lease.end(times[index], model), index) for lease in leases]
        rest[index], kind = min((leases[i].cost + rest[end], i) for i, end in enumerate(ends))
        choice[index] = kind, ends[kind]
    purchases, index = [], 0
    while index < len(times):
        purchases.append((index, choice[index][0]))
        index = choice[index][1]
    return rest[0], purchases
