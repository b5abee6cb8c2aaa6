"""The adversary's moves in matching with delays."""

from arena.base.errors import InputError
from arena.toolkit.timed_moves import TimedMoves


class MatchingMoves(TimedMoves):
    """The usual moves of a timed problem, in episodes with an even number of requests."""

    usual_horizon = 8

    def horizon(self, requests: object) -> int:
        horizon = super().horizon(requests)
        if horizon % 2:
            raise InputError(f"requests: a matching needs an even number, found {horizon}")
        return horizon
