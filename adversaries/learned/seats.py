"""Turning a policy into an ordinary algorithm, through the problem's seat."""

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
    """An algorithm class that asks `choose(algorithm, observation, mask)` for each decision."""
    make_seat = registry.problem(problem).seat
    if make_seat is None:
        known = [name for name in registry.problem_names() if registry.problem(name).seat]
        raise InputError(unknown("problem with a seat for the algorithm", problem, known))

    def start(self: Any, view: Any) -> None:
        self.seat = make_seat(view._referee.setting)
        if self.seat.observed > _MAX_SIZE:
            raise Unsupported(f"a policy can observe at most {_MAX_SIZE:,} values")

    def on_event(self: Any, view: Any) -> None:
        if asked := self.seat.observe(view):
            self.seat.act(view, choose(self, *asked))

    methods = {"start": start, "on_event": on_event}
    return type("Learned", (registry.problem(problem).algorithm,), methods)


def as_algorithm(problem: str, policy: Callable[..., Any]) -> type[Algorithm]:
    """Wrap a policy as an algorithm, which can be run, fuzzed and attacked like any other.

    Args:
        problem: The name of a problem that has a seat for the algorithm, such as "k-server".
        policy: A `Policy` that was trained in `OtherSeat`, or any function from that environment's
            observations to its actions.

    Returns:
        A subclass of the problem's `Algorithm`.

    Raises:
        InputError: The problem has no seat for the algorithm.

    Examples:
        >>> import arena
        >>> from adversaries.learned import as_algorithm
        >>> lowest_page = as_algorithm("k-server", lambda observation: 0)
        >>> print(arena.play("k-server", lowest_page, "cruel", k=2, requests=6).alg)
        6
    """

    def choose(algorithm: Any, observation: Observation, mask: Mask) -> int:
        if isinstance(policy, Policy):
            policy.check_fits(len(observation), len(mask), Unsupported)
        return decide(policy, observation, mask)

    algorithm = seated(problem, choose)
    if isinstance(policy, Policy) and "options" in policy.about:
        algorithm.designed_for = {"setting": policy.about["options"]["setting"]}
    return algorithm
