"""Adversaries, which make the requests: scripted ones, the search, the solver and learners."""

from arena.base import siblings

siblings.share_name(globals())

from adversaries.base import Adversary
from adversaries.exact.ratio import Solution
from adversaries.exact.solve import solve
from adversaries.match import play
from adversaries.search.attack import attack
from adversaries.search.growth import Growth
from adversaries.search.result import Attack
from arena.engine.worst_case import WorstGame

__all__ = ["Adversary", "Attack", "Growth", "Solution", "WorstGame", "attack", "play", "solve"]
