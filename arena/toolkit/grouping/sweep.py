"""The hot loop of the relaxation, which numba compiles. All its numbers are 64-bit integers."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
# Compiled code indexes faster with unsigned integers.
Indices = NDArray[np.uint32]


def sweep(
    multipliers: Ints,
    waits: tuple[Ints, Ints, Ints],
    connections: tuple[Indices, Indices, Indices, Ints],
    prices: Ints,
    parent: Ints,
    within: int,
    found: Ints,
) -> tuple[Ints, Ints, int]:
    """Solve the Lagrangian subproblem: at each time, buy the most profitable set of items.

    An item earns, from each request, the request's multiplier minus its waiting and connection
    costs, if that is positive. The profit is the earnings minus the prices. `waits`, `connections`,
    `prices` and `parent` are the arrays of `Tables`.

    The loss of a purchase is how much the profit falls if that purchase is forced. `found` receives
    a row (time, item, loss) for each purchase with a loss of at most `within`. If `within` is 0, it
    receives only those that earn something.

    Returns the profit at each time, the number of purchases that each request pays towards, and the
    number of rows, including any that did not fit in `found`.
    """
    first_wait, wait_request, wait = waits
    first_connection, last_connection, connection_item, connection = connections
    profits = np.zeros(len(first_wait) - 1, np.int64)
    served = np.zeros(len(multipliers), np.int64)
    earned, net, loss = np.zeros_like(prices), np.zeros_like(prices), np.zeros_like(prices)
    count = 0
    for time in range(len(profits)):
        earned[:] = 0
        for pair in range(first_wait[time], first_wait[time + 1]):
            request = wait_request[pair]
            left = multipliers[request] - wait[pair]
            for index in range(first_connection[request], last_connection[request]):
                if connection[index] >= left:
                    break
                earned[connection_item[index]] += left - connection[index]
        candidates = 0
        for item in range(len(prices)):
            net[item] = earned[item] - prices[item]
            candidates += net[item] >= -within
        if not candidates:
            continue
        # An item is listed after its parent, so this pass adds up profits from the leaves.
        for item in range(len(prices) - 1, -1, -1):
            if net[item] > 0:
                if parent[item] < 0:
                    profits[time] += net[item]
                else:
                    net[parent[item]] += net[item]
        buys = False
        for item in range(len(prices)):
            loss[item] = max(0, -net[item]) + (loss[parent[item]] if parent[item] >= 0 else 0)
            if loss[item] <= within and (earned[item] > 0 or within > 0):
                buys = buys or loss[item] == 0
                if count < len(found):
                    found[count, 0], found[count, 1], found[count, 2] = time, item, loss[item]
                count += 1
        if buys:
            for pair in range(first_wait[time], first_wait[time + 1]):
                request = wait_request[pair]
                left = multipliers[request] - wait[pair]
                for index in range(first_connection[request], last_connection[request]):
                    if connection[index] >= left:
                        break
                    served[request] += loss[connection_item[index]] == 0
    return profits, served, count
