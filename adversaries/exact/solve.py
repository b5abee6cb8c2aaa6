"""The exact worst case of an algorithm on one small setting."""

from collections.abc import Callable, Mapping
from typing import Any, Unpack

from adversaries.exact.ratio import Solution, solve_ratio
from arena.base.fields import Field
from arena.base.keywords import suggests_keywords
from arena.base.options import check_names, defaults
from arena.engine.evaluation import Result, evaluate
from arena.engine.factory import AlgorithmFactory, AlgorithmSpec, load_algorithm
from arena.engine.worst_case import FaultFound, Progress, WorstGame, unfaithful
from arena.io.configuration import configure_episode
from arena.model import registry
from arena.model.sizes import Sizes

MAX_STATES = 100_000


@suggests_keywords
def solve(
    problem: str,
    algorithm: AlgorithmSpec,
    *,
    params: Mapping[str, Any] | None = None,
    max_states: int = MAX_STATES,
    **options: Unpack[Sizes],
) -> Solution | WorstGame | Result:
    """Find the exact competitive ratio of a deterministic algorithm on one small setting.

    Unlike a search, this covers all inputs of any length on that setting.

    Args:
        problem: The problem's name, such as "k-server".
        algorithm: A name from `arena list`, "file.py:Class", or a subclass of the problem's
            `Algorithm`.
        params: Keyword arguments for the algorithm's constructor.
        max_states: The maximum number of states to explore before giving up.
        **options: Sizes such as `k=3`, or a `setting`, which may be the path of an instance file.
            `arena list PROBLEM` shows the problem's sizes, and `Sizes` describes them.

    Returns:
        A `Solution` with the ratio and its proof. For `hydra`, a `WorstGame` with the worst cost.
        If the algorithm breaks the rules on some input, the `Result` of that run.

    Raises:
        InputError: An argument is wrong, or the game cannot be solved: the problem has no finite
            game, the algorithm is randomized, or there are more than `max_states` states.

    Examples:
        >>> import arena
        >>> print(arena.solve("k-server", "fifo", k=3).ratio)
        3
    """
    return solve_for(
        load_algorithm(problem, algorithm, params), options, max_states, lambda states: None
    )


def solve_for(
    factory: AlgorithmFactory, options: Mapping[str, Any], max_states: int, progress: Progress
) -> Solution | WorstGame | Result:
    """The work that `solve` and `arena solve` share. A problem may bring its own solver."""
    check_names(options, [*defaults(factory.problem.regular_setting), "setting"], "option")
    setting = configure_episode(factory, options).setting
    limit = Field(max_states, "max_states").whole(1)
    own_solver = registry.entries("solvers").get(factory.problem.name)
    method: Callable[..., Solution | WorstGame]
    method = registry.load(own_solver) if own_solver else solve_ratio
    try:
        return method(factory, setting, limit, progress)
    except FaultFound as fault:
        result = evaluate(fault.instance, factory)
        if not result.fault:  # Only a copy had the fault.
            raise unfaithful(factory) from None
        return result
