"""The exact worst case of an algorithm on one small setting."""

from collections.abc import Mapping
from typing import Any

from adversaries.exact.game_graph import Progress
from adversaries.exact.ratio import Solution, solve_ratio
from adversaries.search.objective import Faulted
from arena.base.fields import Field
from arena.base.options import check_names, defaults
from arena.engine.episode import set_stage
from arena.engine.evaluation import Result, evaluate
from arena.engine.factory import AlgorithmSpec, Entrant, enter
from arena.problems import hydra
from arena.problems.hydra.worst_game import WorstGame, solve_hydra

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
    return solve_for(enter(problem, algorithm, params), options, max_states, lambda states: None)


def solve_for(
    entrant: Entrant, options: Mapping[str, Any], max_states: int, progress: Progress
) -> Solution | WorstGame | Result:
    check_names(options, [*defaults(entrant.problem.regular_setting), "setting"], "option")
    setting, limit = set_stage(entrant, options).setting, Field(max_states, "max_states").whole(1)
    method = solve_hydra if entrant.problem is hydra.PROBLEM else solve_ratio
    try:
        return method(entrant, setting, limit, progress)
    except Faulted as fault:
        return evaluate(fault.instance, entrant)
