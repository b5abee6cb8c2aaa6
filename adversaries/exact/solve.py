"""The exact worst case of an algorithm on one small setting."""

from collections.abc import Callable, Mapping
from typing import Any

from adversaries.exact.ratio import Solution, solve_ratio
from arena.base.fields import Field
from arena.base.options import check_names, defaults
from arena.engine.evaluation import Result, evaluate
from arena.engine.factory import AlgorithmFactory, AlgorithmSpec, load_algorithm
from arena.engine.worst_case import FaultFound, Progress, WorstGame
from arena.io.configuration import configure_episode
from arena.model import registry

MAX_STATES = 100_000


def solve(
    problem: str,
    algorithm: AlgorithmSpec,
    *,
    params: Mapping[str, Any] | None = None,
    max_states: int = MAX_STATES,
    **options: Any,
) -> Solution | WorstGame | Result:
    """The competitive ratio, or for Hydra the worst cost. If some input is a fault, that run.

    `options` are the sizes of `--set`, or `setting`. InputError says why a game is refused.

    >>> print(solve("k-server", "fifo", k=3).ratio)
    3
    """
    return solve_for(
        load_algorithm(problem, algorithm, params), options, max_states, lambda states: None
    )


def solve_for(
    factory: AlgorithmFactory, options: Mapping[str, Any], max_states: int, progress: Progress
) -> Solution | WorstGame | Result:
    check_names(options, [*defaults(factory.problem.regular_setting), "setting"], "option")
    setting, limit = (
        configure_episode(factory, options).setting,
        Field(max_states, "max_states").whole(1),
    )
    own_solver = registry.entries("solvers").get(factory.problem.name)
    method: Callable[..., Solution | WorstGame]
    method = registry.load(own_solver) if own_solver else solve_ratio
    try:
        return method(factory, setting, limit, progress)
    except FaultFound as fault:
        return evaluate(fault.instance, factory)
