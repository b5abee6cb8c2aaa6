"""Finding a cycle of positive weight in a graph whose states all have equally many edges."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Edge = tuple[int, int]  # A state, and the index of an edge among those that leave it.


def gainful_cycle(
    successor: NDArray[np.intp], gain: NDArray[Any]
) -> tuple[list[Edge] | None, NDArray[Any]]:
    """Find a cycle of positive gain by the Bellman-Ford method.

    Each state points along the edge that last raised its value, and a cycle of such pointers always
    has positive gain.

    Args:
        successor: For each state and each of its edges, the next state.
        gain: The gain of each edge, in the same shape.

    Returns:
        A cycle, or None if there is none. In that case the second item holds the most that can be
        gained on a path from each state.
    """
    count = len(successor)
    states = np.arange(count)
    best, column = np.zeros(count, gain.dtype), np.zeros(count, np.intp)
    pointer = np.full(count + 1, count)  # One more state stands for stopping.
    rounds = 0
    while True:
        offers = gain + best[successor]
        choice = offers.argmax(axis=1)
        raised = np.flatnonzero(offers[states, choice] > best)
        if not raised.size:
            return None, best
        column[raised] = choice[raised]
        best[raised] = offers[raised, choice[raised]]
        pointer[raised] = successor[raised, choice[raised]]
        rounds += 1
        if rounds.bit_count() == 1 or not rounds % 64:
            # Follow the pointers by repeated doubling. What does not stop ends on a cycle.
            far = pointer
            for _ in range(count.bit_length()):
                far = far[far]
            if (first := int(far.min())) < count:
                cycle = [first]
                while (following := int(pointer[cycle[-1]])) != first:
                    cycle.append(following)
                return [(state, int(column[state])) for state in cycle], best
