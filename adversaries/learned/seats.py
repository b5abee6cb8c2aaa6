"""What an agent sees and does as the algorithm, and a policy as an ordinary algorithm."""

from collections.abc import Callable
from typing import Any

from adversaries.policies.acting import decide
from adversaries.policies.policy import Policy
from arena.base.errors import InputError, Unsupported, unknown
from arena.model import registry
from arena.model.moves import Mask
from arena.model.seat import Observation
from arena.model.view import Algorithm

_MAX_SIZE = 100_000


def seated(problem: str, choose: Callable[[Any, Observation, Mask], int]) -> type[Algorithm]:
    """An algorithm that leaves each decision to `choose`, which also gets the algorithm."""
    make_seat = registry.problem(problem).seat
    if make_seat is None:
        known = [name for name in registry.problem_names() if registry.problem(name).seat]
        raise InputError(unknown("problem with a seat for the algorithm", problem, known))

    def start(self: Any, view: Any) -> None:
        self.seat = make_seat(view._referee.setting)
        if self.seat.observed > _MAX_SIZE:
            raise Unsupported(f"a policy can observe at most {_MAX_SIZE:,} values")

    def on_event(self: Any, view: Any) -> None:
        if asked := self.seat.hear(view):
            self.seat.act(view, choose(self, *asked))

    methods = {"start": start, "on_event": on_event}
    return type("Learned", (registry.problem(problem).algorithm,), methods)


def as_algorithm(problem: str, policy: Callable[..., Any]) -> type[Algorithm]:
    """A policy of `OtherSeat`, or any function of its observations, to run, fuzz and attack."""

    def choose(algorithm: Any, observation: Observation, mask: Mask) -> int:
        if isinstance(policy, Policy):
            policy.check_fits(len(observation), len(mask), Unsupported)
        return decide(policy, observation, mask)

    algorithm = seated(problem, choose)
    if isinstance(policy, Policy) and "options" in policy.about:
        algorithm.designed_for = {"setting": policy.about["options"]["setting"]}
    return algorithm
