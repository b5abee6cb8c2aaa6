"""The hot loop of the relaxation, which numba compiles. All its numbers are 64-bit integers."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
# Compiled code indexes faster with numbers that cannot be negative.
Places = NDArray[np.uint32]


def sweep(
    offers: Ints,
    waits: tuple[Ints, Ints, Ints],
    ways: tuple[Places, Places, Places, Ints],
    prices: Ints,
    above: Ints,
    within: int,
    found: Ints,
) -> tuple[Ints, Ints, int]:
    """At each time, buy the items that earn most from the offers, less their prices.

    A purchase earns what each request's offer leaves after its waiting and its way. Returns the
    profit of each time, and how many purchases each request pays for.

    `found` gets the rows (time, item, loss) of the purchases that would lower the profit by at most
    `within`; if that is 0, only those that earn something. They are counted even if they overflow.
    """
    first_wait, waiter, wait = waits
    first_way, last_way, way_item, way = ways
    profits = np.zeros(len(first_wait) - 1, np.int64)
    served = np.zeros(len(offers), np.int64)
    earned, net, loss = np.zeros_like(prices), np.zeros_like(prices), np.zeros_like(prices)
    count = 0
    for time in range(len(profits)):
        earned[:] = 0
        for pair in range(first_wait[time], first_wait[time + 1]):
            request = waiter[pair]
            left = offers[request] - wait[pair]
            for place in range(first_way[request], last_way[request]):
                if way[place] >= left:
                    break
                earned[way_item[place]] += left - way[place]
        close = 0
        for item in range(len(prices)):
            net[item] = earned[item] - prices[item]
            close += net[item] >= -within
        if not close:
            continue
        # An item is listed after the one above it.
        for item in range(len(prices) - 1, -1, -1):
            if net[item] > 0:
                if above[item] < 0:
                    profits[time] += net[item]
                else:
                    net[above[item]] += net[item]
        buys = False
        for item in range(len(prices)):
            loss[item] = max(0, -net[item]) + (loss[above[item]] if above[item] >= 0 else 0)
            if loss[item] <= within and (earned[item] > 0 or within > 0):
                buys = buys or loss[item] == 0
                if count < len(found):
                    found[count, 0], found[count, 1], found[count, 2] = time, item, loss[item]
                count += 1
        if buys:
            for pair in range(first_wait[time], first_wait[time + 1]):
                request = waiter[pair]
                left = offers[request] - wait[pair]
                for place in range(first_way[request], last_way[request]):
                    if way[place] >= left:
                        break
                    served[request] += loss[way_item[place]] == 0
    return profits, served, count
