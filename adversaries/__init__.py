"""Adversaries: strategies that make the requests."""

from adversaries.base import Adversary
from adversaries.contest import play

__all__ = ["Adversary", "play"]
