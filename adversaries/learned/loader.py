"""Lets `--adversary` and `--algorithm` name a policy's file."""

from pathlib import Path
from typing import Any

from adversaries.learned.seats import as_algorithm
from adversaries.policies.acting import as_adversary
from adversaries.policies.policy import Policy
from arena.base.errors import InputError


def load(path: Path, *, what: str, problem: str) -> Any:
    """Load a policy as `what`: "adversary" or "algorithm"."""
    policy = Policy.load(path)
    trained = policy.about["problem"], policy.about["seat"]
    if trained != (problem, what):
        raise InputError(f"{path}: this policy is a {' '.join(trained)}, not a {problem} {what}")
    return as_adversary(policy) if what == "adversary" else as_algorithm(problem, policy)
