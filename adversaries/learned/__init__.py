"""Learning through the Gymnasium API: as the adversary, or in the algorithm's seat."""

from adversaries.learned.other_seat import OtherSeat
from adversaries.learned.seats import as_algorithm
from adversaries.learned.training import train
from adversaries.policies.policy import Policy

__all__ = ["OtherSeat", "Policy", "as_algorithm", "train"]
