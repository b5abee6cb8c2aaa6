"""`arena.run` and `arena.opt`: the engine's two main functions, for an instance in any form."""

from collections.abc import Mapping
from typing import Any

from arena.base.keywords import suggests_keywords
from arena.engine import evaluation
from arena.engine.evaluation import Result
from arena.engine.expectation import SAMPLES
from arena.engine.factory import AlgorithmSpec
from arena.io.instances import InstanceLike, one_instance
from arena.model.solutions import Optimum


@suggests_keywords
def run(
    instance: InstanceLike,
    algorithm: AlgorithmSpec,
    *,
    params: Mapping[str, Any] | None = None,
    seed: int = 0,
    samples: int = SAMPLES,
    with_opt: bool = True,
    seconds: float | None = None,
) -> Result:
    """Run an algorithm on an instance under the referee, and compare it with the optimum.

    Args:
        instance: An `Instance`, a dict in the file format, the path of a file with one instance,
            or a list of one instance, such as `load` returns.
        algorithm: A name from `arena list`, "file.py:Class", or a subclass of the problem's
            `Algorithm`.
        params: Keyword arguments for the algorithm's constructor.
        seed: The seed of the algorithm's coin.
        samples: How many runs to average where the exact expected cost is out of reach.
        with_opt: Whether to compute the offline optimum.
        seconds: The time limit for the optimum, as in `opt`.

    Returns:
        The costs. If the algorithm breaks the rules, hangs or raises an exception, the result has
        a `fault` and no cost.

    Raises:
        InputError: An argument is wrong, there is not exactly one instance, or the algorithm does
            not repeat from its seed.
        Unsupported: The algorithm is not defined on this instance.

    Examples:
        >>> import arena
        >>> setting = {"metric": {"kind": "uniform", "n": 3}, "servers": [0, 1]}
        >>> requests = [{"at": page} for page in (2, 0, 1, 2)]
        >>> instance = {"problem": "k-server", "setting": setting, "requests": requests}
        >>> result = arena.run(instance, "lru")
        >>> print(result.alg, result.opt, result.ratio)
        4 2 2
    """
    return evaluation.run(
        one_instance(instance, to_run=True),
        algorithm,
        params=params,
        seed=seed,
        samples=samples,
        with_opt=with_opt,
        seconds=seconds,
    )


@suggests_keywords
def opt(instance: InstanceLike, *, seconds: float | None = None) -> Optimum:
    """Find the offline optimum of an instance.

    The cost is what the referee charges for replaying the solver's solution.

    Args:
        instance: An instance, in any form that `run` takes.
        seconds: The time limit for a solver that can stop early with bounds. The default is 30.

    Returns:
        The optimum, or a lower and an upper bound on it if the instance is too large.

    Raises:
        InputError: There is not exactly one instance, or the problem has no offline optimum.

    Examples:
        >>> import arena
        >>> setting = {"metric": {"kind": "uniform", "n": 3}, "servers": [0, 1]}
        >>> requests = [{"at": page} for page in (2, 0, 1, 2)]
        >>> print(arena.opt({"problem": "k-server", "setting": setting, "requests": requests}).cost)
        2
    """
    return evaluation.opt(one_instance(instance), seconds=seconds)
