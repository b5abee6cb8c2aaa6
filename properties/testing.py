"""One-call checks for your own pytest files."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Unpack

from arena.base.errors import InputError
from arena.base.keywords import suggests_keywords
from arena.engine.factory import AlgorithmSpec, load_algorithm
from arena.io.files import PathLike
from arena.io.instances import InstanceLike, one_instance
from arena.model.sizes import SearchOptions
from arena.reports.python_code import python_code
from properties.fuzzing.campaign import SKIPPED
from properties.fuzzing.fuzzer import fuzz
from properties.fuzzing.judge import Finding, Judge


@suggests_keywords
def check(
    problem: str,
    algorithm: AlgorithmSpec,
    *,
    params: Mapping[str, Any] | None = None,
    bound: str | None = None,
    claims: str | None = None,
    examples: int = 800,
    seconds: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    cluster: str | None = None,
    db: PathLike | None = None,
    corpus: PathLike | None = None,
    **options: Unpack[SearchOptions],
) -> None:
    """Assert that the fuzzer finds no violation. Call it from a pytest test.

    It is `fuzz` with a budget of examples, so it gives the same answer on every run.

    Args:
        problem: The problem's name, such as "k-server".
        algorithm: A name from `arena list`, "file.py:Class", or a subclass of the problem's
            `Algorithm`.
        params: Keyword arguments for the algorithm's constructor.
        bound: The most that the algorithm may pay, such as "k*OPT + k". `arena list PROBLEM` shows
            the names that it may use.
        claims: The name of an algorithm in the catalogue, whose claims yours must satisfy too.
        examples: How many examples to try.
        seconds: A time limit as well. With it, the answer may depend on the machine's speed.
        seed: The seed of every random choice.
        jobs: The number of local processes to work in. By default, all work is done in this one.
        cluster: The address of a Dask scheduler to work on, in place of `jobs`.
        db: An SQLite file that keeps finished work, so that the same call resumes it.
        corpus: A folder that keeps the worst instances, which later calls try first.
        **options: Sizes to keep fixed, such as `k=3`, or a whole `setting`. `requests=N` allows at
            most N requests in an instance. `arena list PROBLEM` shows the problem's sizes, and
            `SearchOptions` describes them.

    Raises:
        AssertionError: The algorithm breaks the rules, a claim or the bound. The message shows the
            smallest counterexample step by step.
        InputError: An argument is wrong, or no instance could be tried.

    Examples:
        >>> import arena
        >>> arena.check("k-server", "lru", bound="k*OPT", examples=50)
    """
    __tracebackhide__ = True
    report = fuzz(
        problem,
        algorithm,
        params=params,
        bound=bound,
        claims=claims,
        examples=examples,
        seconds=seconds,
        seed=seed,
        jobs=jobs,
        cluster=cluster,
        db=db,
        corpus=corpus,
        **options,
    )
    assert_no_finding([report.smallest] if report.smallest else [])
    for remark in report.remarks:
        if remark.startswith(SKIPPED):
            warnings.warn(remark, stacklevel=3)


@suggests_keywords
def check_instance(
    instance: InstanceLike,
    algorithm: AlgorithmSpec,
    *,
    params: Mapping[str, Any] | None = None,
    bound: str | None = None,
    claims: str | None = None,
    seed: int = 0,
) -> None:
    """Assert that an algorithm passes the fuzzer's checks on one instance, such as a witness.

    Args:
        instance: An `Instance`, a dict in the file format, the path of a file with one instance,
            or a list of one instance, such as `load` returns.
        algorithm: A name from `arena list`, "file.py:Class", or a subclass of the problem's
            `Algorithm`.
        params: Keyword arguments for the algorithm's constructor.
        bound: The most that the algorithm may pay, such as "k*OPT + k". `arena list PROBLEM` shows
            the names that it may use.
        claims: The name of an algorithm in the catalogue, whose claims yours must satisfy too.
        seed: The seed of the algorithm's coin.

    Raises:
        AssertionError: The algorithm breaks the rules, a claim or the bound.
        InputError: An argument is wrong, there is not exactly one instance, or the bound has no
            value on it.

    Examples:
        >>> import arena
        >>> instance = arena.play("k-server", "lru", "cruel", k=2).instance
        >>> arena.check_instance(instance, "fifo", bound="k*OPT")
    """
    __tracebackhide__ = True
    instance = one_instance(instance, to_run=True)
    factory = load_algorithm(instance.problem, algorithm, params)
    verdict = Judge(factory, bound=bound, claims=claims, seed=seed).rule(instance)
    assert_no_finding(verdict.findings)
    if verdict.unjudged:
        name = verdict.unjudged[0]
        raise InputError(f"the claim {name} cannot be judged here: {verdict.skipped[name]}")
    if verdict.bound_undefined:
        raise InputError(f"the bound has no value on this instance: {verdict.bound_undefined}")


def assert_no_finding(findings: Sequence[Finding]) -> None:
    __tracebackhide__ = True
    if findings:
        raise AssertionError(f"{findings[0]}\nTo repeat it: {python_code(findings[0].instance)}")
