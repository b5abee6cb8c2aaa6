"""`fuzz`: the search for violations, from its arguments to its report."""

from collections.abc import Mapping
from typing import Any, Unpack

from adversaries.search.budget import Budget
from adversaries.search.corpus import Corpus
from adversaries.search.monitor import Monitor
from adversaries.search.scope import Scope
from arena.base.keywords import suggests_keywords
from arena.engine.factory import AlgorithmSpec, load_algorithm
from arena.engine.last_input import last_input_kept
from arena.io.files import PathLike
from arena.io.witness import witness_of
from arena.model.sizes import SearchOptions
from arena.workers.packing import pack
from arena.workers.pool import WorkerPool, optional_pool
from properties.fuzzing.judge import Judge
from properties.fuzzing.report import Drafts, Report
from properties.fuzzing.runner import run_campaign
from properties.fuzzing.shards import fuzz_in_parallel


@suggests_keywords
def fuzz(
    problem: str,
    algorithm: AlgorithmSpec,
    *,
    params: Mapping[str, Any] | None = None,
    bound: str | None = None,
    claims: str | None = None,
    seconds: float | None = None,
    examples: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    cluster: str | None = None,
    db: PathLike | None = None,
    corpus: PathLike | None = None,
    **options: Unpack[SearchOptions],
) -> Report:
    """Look for an instance on which an algorithm breaks the rules, a claim, or your bound.

    Finding none is no proof.

    Args:
        problem: The problem's name, such as "k-server".
        algorithm: A name from `arena list`, "file.py:Class", or a subclass of the problem's
            `Algorithm`.
        params: Keyword arguments for the algorithm's constructor.
        bound: The most that the algorithm may pay, such as "k*OPT + k". `arena list PROBLEM` shows
            the names that it may use.
        claims: The name of an algorithm in the catalogue, whose claims yours must satisfy too.
        seconds: How long to search. Without either budget, it is 10 seconds.
        examples: How many examples to try. If you give this and not `seconds`, the same
            seed always gives the same result.
        seed: The seed of every random choice.
        jobs: The number of local processes to work in. By default, all work is done in this one.
        cluster: The address of a Dask scheduler to work on, in place of `jobs`.
        db: An SQLite file that keeps finished work, so that the same call resumes it.
        corpus: A folder that keeps the worst instances, which later calls try first.
        **options: Sizes to keep fixed, such as `k=3`, or a whole `setting`. `requests=N` allows at
            most N requests in an instance. `arena list PROBLEM` shows the problem's sizes, and
            `SearchOptions` describes them.

    Returns:
        A report with the smallest and the worst counterexample to each broken claim.

    Raises:
        InputError: An argument is wrong, or no instance could be tried.

    Examples:
        >>> import arena
        >>> report = arena.fuzz("k-server", "lru", bound="OPT", k=2, examples=100)
        >>> report.violated
        True
        >>> print(report.smallest.violation.message)
        ALG = 2 exceeds OPT = 1
    """
    judge = Judge(load_algorithm(problem, algorithm, params), bound=bound, claims=claims, seed=seed)
    with optional_pool(jobs, cluster, db) as pool, last_input_kept():
        report = fuzz_on_pool(
            pool,
            judge,
            options,
            corpus=corpus,
            seconds=seconds,
            examples=examples,
            monitor=Monitor(),
        )
    if report.interrupted:
        raise KeyboardInterrupt
    return report


def fuzz_on_pool(
    pool: WorkerPool | None,
    judge: Judge,
    options: Mapping[str, Any],
    *,
    corpus: PathLike | None,
    seconds: float | None,
    examples: int | None,
    monitor: Monitor,
) -> Report:
    """The work that `fuzz` and `arena fuzz` share."""
    factory = judge.factory
    scope = Scope.of(factory, options, grow=True)
    kept = None if corpus is None else Corpus(corpus, factory.problem, scope)
    given = kept.instances() if kept else []
    arguments = {
        "problem": factory.problem.name,
        "algorithm": pack(factory),
        "seed": judge.seed,
        "bound": judge.bound,
        "claims": judge.held_to,
        "options": scope.portable(options),
    }

    drafts = Drafts()

    def progress(spent: float, report: Report) -> None:
        monitor.progress(spent, _status(report))
        monitor.keep(lambda: drafts.of(report))

    budget = Budget(seconds, examples, called="examples")
    report = None
    if pool:
        report = fuzz_in_parallel(pool, arguments, judge, budget, given, monitor)
    if report is None:
        with monitor.on_interrupt(budget.stop):
            report = run_campaign(judge, scope, budget, progress, start=given)
    if kept:
        _keep(kept, report)
    return report


def _status(report: Report) -> str:
    status = f"{report.instances:,} instances"
    if report.violated:
        status += f", broken: {', '.join(report.violations)}"
    return status


def _keep(corpus: Corpus, report: Report) -> None:
    for findings in report.violations.values():
        for finding in findings:
            corpus.keep(witness_of(finding.result, finding.violation))
    if report.most_expensive and not report.violated:
        corpus.keep(witness_of(report.most_expensive))
