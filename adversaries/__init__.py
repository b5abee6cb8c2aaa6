"""Adversaries: strategies that make the requests."""

from adversaries.base import Adversary
from adversaries.exact.solve import solve
from adversaries.match import play
from adversaries.search.attack import attack

__all__ = ["Adversary", "attack", "play", "solve"]
