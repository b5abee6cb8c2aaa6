"""Learning through the Gymnasium API: as the adversary, or in the algorithm's seat."""

from adversaries.learned.other_seat import OtherSeat
from adversaries.learned.seats import as_algorithm
from adversaries.learned.training import Training, train
from adversaries.policies.policy import Policy

__all__ = ["OtherSeat", "Policy", "Training", "as_algorithm", "train"]
