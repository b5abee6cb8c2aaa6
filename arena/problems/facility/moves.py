"""The moves of a timed problem whose requests choose their cost of waiting."""

from arena.toolkit.waiting_moves import WaitingMoves as FacilityMoves

__all__ = ["FacilityMoves"]
