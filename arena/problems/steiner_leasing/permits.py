"""The parking permit problem offline: the cheapest leases of one edge that cover some times."""

from bisect import bisect_left
from collections.abc import Sequence

from arena.base.numbers import ZERO, Number
from arena.problems.steiner_leasing.model import Lease


def cheapest_permits(
    times: Sequence[Number], leases: Sequence[Lease], model: str
) -> tuple[Number, list[tuple[int, int]]]:
    """The cost, and each purchase as a place in the sorted `times` and a kind. O(L m log m).

    It is enough to buy at the first time that is not yet covered, in either model.
    """
    rest, choice = [ZERO] * (len(times) + 1), [(0, 0)] * len(times)
    for place in reversed(range(len(times))):
        ends = [bisect_left(times, lease.end(times[place], model), place) for lease in leases]
        rest[place], kind = min((leases[i].cost + rest[end], i) for i, end in enumerate(ends))
        choice[place] = kind, ends[kind]
    purchases, place = [], 0
    while place < len(times):
        purchases.append((place, choice[place][0]))
        place = choice[place][1]
    return rest[0], purchases
