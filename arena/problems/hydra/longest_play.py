"""The most_expensive play of a game that always ends."""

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
    """Its cost and its kills, and the number of states. A move is kills, a cost and a state."""
    # For each state: the most that can still be had, the move to it, and the state after that.
    best: dict[Hashable, tuple[Number, list[int], Hashable]] = {}
    # Depth first with a stack of its own, as a game can be deeper than Python's.
    stack = [(key(start), iter(moves(start)), list[tuple[Number, list[int], Hashable]]())]
    while stack:
        name, untried, options = stack[-1]
        for kills, cost, after in untried:
            options.append((cost, kills, following := key(after)))
            progress(len(best))
            if following not in best:
                if len(best) + len(stack) >= limit:
                    raise over_the_limit(limit)
                stack.append((following, iter(moves(after)), []))
                break
        else:
            totals = [(cost + best[after][0], kills, after) for cost, kills, after in options]
            best[name] = max(totals, key=lambda total: total[0], default=(ZERO, [], None))
            stack.pop()

    total, kills, name = best[key(start)]
    play = list(kills)
    while name is not None:
        _, kills, name = best[name]
        play += kills
    return total, play, len(best)
