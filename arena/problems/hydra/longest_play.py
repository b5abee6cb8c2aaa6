"""The most expensive play of a finite game, as a longest path in its acyclic graph of states."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from arena.base.numbers import ZERO, Number
from arena.engine.worst_case import Progress, over_the_limit

S = TypeVar("S")


def longest_play(
    start: S,
    key: Callable[[S], Hashable],
    moves: Callable[[S], Iterable[tuple[list[int], Number, S]]],
    limit: int,
    progress: Progress,
) -> tuple[Number, list[int], int]:
    """Return the greatest total cost, the kills that cause it, and the number of states.

    Args:
        start: The initial state.
        key: Maps a state to a key. States with equal keys are explored only once.
        moves: Lists the moves from a state, each as its kills, its cost and the next state.
        limit: The largest number of states to explore.
        progress: Is called with the number of states that are finished.

    Raises:
        InputError: If there are more states than the limit.
    """
    # For each finished state: the greatest remaining cost, and the kills and the next state of the
    # move that attains it.
    best: dict[Hashable, tuple[Number, list[int], Hashable]] = {}
    # A depth-first search with an explicit stack, since a game can exceed Python's recursion limit.
    stack = [(key(start), iter(moves(start)), list[tuple[Number, list[int], Hashable]]())]
    while stack:
        state_key, untried, options = stack[-1]
        for kills, cost, after in untried:
            following = key(after)
            options.append((cost, kills, following))
            progress(len(best))
            if following not in best:
                if len(best) + len(stack) >= limit:
                    raise over_the_limit(limit)
                stack.append((following, iter(moves(after)), []))
                break
        else:
            totals = [(cost + best[after][0], kills, after) for cost, kills, after in options]
            best[state_key] = max(totals, key=lambda total: total[0], default=(ZERO, [], None))
            stack.pop()

    total, kills, state_key = best[key(start)]
    play = list(kills)
    while state_key is not None:
        _, kills, state_key = best[state_key]
        play += kills
    return total, play, len(best)
