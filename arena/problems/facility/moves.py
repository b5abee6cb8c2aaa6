"""The adversary's moves in facility location: a time, a point, and a delay rate or a deadline."""

from arena.toolkit.waiting_moves import WaitingMoves as FacilityMoves

__all__ = ["FacilityMoves"]
