"""The search methods that `search.py` compares: the arena's, and those a user would try first.

All of them evaluate instances with the arena's own fast code, so only the search itself differs.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count
from typing import Any

import hypothesis

from adversaries.search.breeding import random_instance
from adversaries.search.budget import Exhausted
from adversaries.search.portfolio import Portfolio
from adversaries.search.state import SearchState
from arena import Instance, Number
from arena.model.metrics import Line, Tree
from arena.model.timed import TimedRequest
from arena.problems import (
    aggregation,
    facility,
    facility_two_sided,
    generalized_k_server,
    k_server,
    matching,
)
from arena.problems.hydra.search import legal_kills
from properties.strategies import instances

# Turns a vector in the unit cube into an instance.
Decode = Callable[[Sequence[float]], Instance]


class _OutOfTime(BaseException):
    """Ends a search. It is not an `Exception`, which Hypothesis and SciPy treat as a failure."""


def _score(search: SearchState, instance: Instance) -> float:
    """Evaluate an instance, and charge it to the budget even if it is empty."""
    try:
        if not instance.requests:
            search.charge()
        trial = search.attempt(instance)
    except Exhausted:
        raise _OutOfTime from None
    return float(trial.score) if trial else 0


def arena_search(search: SearchState) -> None:
    Portfolio(search).run()


def random_sampling(search: SearchState) -> None:
    with suppress(_OutOfTime):
        while True:
            _score(
                search,
                random_instance(search.problem, search.scope, search.rng, search.scope.requests),
            )


def hypothesis_target(search: SearchState) -> None:
    """Maximize the score with `hypothesis.target`.

    Hypothesis starts to optimize only half way through a run, so this makes repeated runs of 2,500
    examples instead of one endless run.
    """
    strategy = instances(
        search.problem, requests=search.scope.requests, **search.scope.sizes, **search.scope.kinds
    )
    with suppress(_OutOfTime):
        while True:

            @hypothesis.seed(search.rng.getrandbits(32))
            @hypothesis.settings(
                max_examples=2500,
                database=None,
                deadline=None,
                derandomize=False,
                suppress_health_check=list(hypothesis.HealthCheck),
                verbosity=hypothesis.Verbosity.quiet,
            )
            @hypothesis.given(strategy)
            def climb(instance: Instance) -> None:
                hypothesis.target(_score(search, instance))

            climb()


def _on_a_tree(problem: str, x: Sequence[float], size: int) -> tuple[Any, list[TimedRequest]]:
    """Decode `x` into a setting and requests on an HST of fixed shape.

    The vector gives the edge weights, and each request's time and leaf. For `facility` it also
    gives the deadlines and the opening cost.
    """
    grid = [Number(round(value * 1024), 1024) for value in x]
    parents, weight = (0, 1, 1, 2, 2, 3, 3), {0: Number(2)}
    for child, parent in enumerate(parents, 1):
        weight[child] = weight[parent] * grid[-child] / 2
    tree = Tree(0, ((parent, child, weight[child]) for child, parent in enumerate(parents, 1)))
    requests = [
        TimedRequest(
            4 * t,
            4 + min(3, int(4 * leaf)),
            deadline=4 * (t + wait) if problem == "facility" else None,
        )
        for t, leaf, wait in sorted(zip(grid[:size], grid[size:], grid[2 * size :], strict=False))
    ]
    if problem == "facility":
        return facility.Setting(tree, 2 * grid[-8]), requests
    return aggregation.Setting(tree), requests


def _by_moves(search: SearchState, empty: Instance) -> tuple[int, Decode]:
    """Return the dimension and a decoder that works for any problem.

    The first coordinates replace the lengths or prices in the setting of `empty`. Each of the
    others selects one of the environment's allowed actions.
    """
    free, problem = len(empty.numbers()), empty.problem

    def decode(x: Sequence[float]) -> Instance:
        numbers = (Number(1 + round(value * 63)) for value in x[:free])
        setting = (empty.with_numbers(numbers) or empty).setting
        moves, requests = problem.moves(setting), []
        for value in x[free:]:
            allowed = moves.mask().nonzero()[0]
            event = moves.choose(int(allowed[min(int(value * len(allowed)), len(allowed) - 1)]))
            if not moves.stage:
                moves.record(event)
                requests.append(event)
        return Instance(problem, setting, tuple(requests))

    return free + search.scope.requests * problem.moves(empty.setting).steps_per_request, decode


def _decoder(search: SearchState) -> tuple[int, Decode]:
    """Return the dimension of a unit cube, and a function that turns its points into instances.

    Lengths are rounded to a grid, so that ties can occur.
    """
    problem, size = search.problem, search.scope.requests

    def lengths(values: Sequence[float]) -> list[Number]:
        return [Number(round(value * 1024)) for value in values]

    def index(value: float, options: int) -> int:
        return min(int(value * options), options - 1)

    def made(setting: Any, requests: Any) -> Instance:
        return Instance(problem, setting, tuple(requests)[:size])

    if problem.name == "matching":
        # Each request has its own point on a line, where the worst known instances lie.
        return 2 * size, lambda x: made(
            matching.Setting(Line(lengths(x[:size]))),
            map(matching.Request, sorted(lengths(x[size:])), count()),
        )
    if problem.name == "facility-two-sided":
        # As for matching, and each point also has an opening cost.
        return 3 * size, lambda x: made(
            facility_two_sided.Setting(Line(lengths(x[:size])), tuple(lengths(x[2 * size :]))),
            map(matching.Request, sorted(lengths(x[size : 2 * size])), count()),
        )
    if problem.name in ("facility", "aggregation"):
        return 3 * size + 8, lambda x: made(*_on_a_tree(problem.name, x, size))
    setting: Any = problem.regular_setting(**search.scope.sizes)
    if problem.name not in ("hydra", "generalized-k-server", "k-server"):
        return _by_moves(search, Instance(problem, setting, ()))
    if problem.name == "hydra":
        leaves = setting.metric.leaves
        return len(leaves), lambda x: made(
            setting,
            legal_kills(setting.metric, (leaf for _, leaf in sorted(zip(x, leaves, strict=True)))),
        )
    if problem.name == "generalized-k-server":
        k, n = setting.k, setting.sizes[0]
        return k * size, lambda x: made(
            setting,
            (
                generalized_k_server.Request(tuple(index(v, n) for v in x[i::size]))
                for i in range(size)
            ),
        )
    n = setting.metric.n
    free = (
        n if setting.metric.kind == "line" else 0
    )  # On a line, the vector also places the points.
    return size + free, lambda x: made(
        setting.on(Line(lengths(x[size:]))) if free else setting,
        (k_server.Request(index(value, n)) for value in x[:size]),
    )


def differential_evolution(search: SearchState) -> None:
    """Run SciPy's differential evolution with its defaults, and restart it when it converges."""
    from scipy.optimize import differential_evolution

    dimension, decode = _decoder(search)
    with suppress(_OutOfTime):
        while True:
            differential_evolution(
                lambda x: -_score(search, decode(x)),
                [(0, 1)] * dimension,
                rng=search.rng.getrandbits(32),
                polish=False,
            )


METHODS = {
    "arena": arena_search,
    "random": random_sampling,
    "Hypothesis": hypothesis_target,
    "SciPy DE": differential_evolution,
}
