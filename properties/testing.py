"""One-call checks for your own pytest files."""

from collections.abc import Mapping, Sequence
from typing import Any

from arena.base.errors import InputError
from arena.engine.factory import AlgorithmSpec, load_algorithm
from arena.model.instance import Instance
from properties.fuzzing.fuzzer import fuzz
from properties.fuzzing.judge import Finding, Judge


def check(
    problem: str,
    algorithm: AlgorithmSpec,
    *,
    params: Mapping[str, Any] | None = None,
    bound: str | None = None,
    claims: str | None = None,
    examples: int = 1000,
    seed: int = 0,
    **options: Any,
) -> None:
    """Fail with the smallest counterexample if the algorithm is infeasible or exceeds `bound`.

    It takes the arguments of `fuzz`, and gives the same answer on every run.

    >>> check("k-server", "lru", bound="k*OPT", examples=50)
    """
    __tracebackhide__ = True
    report = fuzz(
        problem,
        algorithm,
        params=params,
        bound=bound,
        claims=claims,
        examples=examples,
        seed=seed,
        **options,
    )
    assert_no_finding([report.smallest] if report.smallest else [])


def check_instance(
    instance: Instance,
    algorithm: AlgorithmSpec,
    *,
    params: Mapping[str, Any] | None = None,
    bound: str | None = None,
    claims: str | None = None,
    seed: int = 0,
) -> None:
    """The same checks on one instance, such as a saved witness."""
    __tracebackhide__ = True
    factory = load_algorithm(instance.problem, algorithm, params)
    verdict = Judge(factory, bound=bound, claims=claims, seed=seed).rule(instance)
    assert_no_finding(verdict.findings)
    if verdict.bound_undefined:
        raise InputError(f"the bound has no value on this instance: {verdict.bound_undefined}")


def assert_no_finding(findings: Sequence[Finding]) -> None:
    __tracebackhide__ = True
    if findings:
        raise AssertionError(f"{findings[0]}To repeat it: {findings[0].instance}")
