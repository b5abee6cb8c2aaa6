"""`attack`: the search for the worst instance, from its arguments to its result."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, Unpack

from adversaries.search.asymptotic import check_has_loops, search_loops, worst_copies
from adversaries.search.budget import FINISH_OVERTIME, Budget
from adversaries.search.corpus import Corpus
from adversaries.search.growth import growth_after
from adversaries.search.islands import search_in_parallel
from adversaries.search.limits import limit_of
from adversaries.search.monitor import Monitor
from adversaries.search.objective import Objective
from adversaries.search.result import Attack
from adversaries.search.runner import Drafts, run_attack
from adversaries.search.scope import Scope
from adversaries.search.starts import Start, starting_instances
from adversaries.search.state import SearchState
from arena.base.errors import InputError, Unsupported
from arena.base.keywords import suggests_keywords
from arena.base.numbers import approximate
from arena.engine.distributions import RecordedRuns
from arena.engine.factory import AlgorithmSpec, load_algorithm
from arena.engine.last_input import last_input_kept
from arena.engine.worst_case import FaultFound
from arena.io.files import PathLike
from arena.io.witness import witness_of
from arena.model.instance import Instance
from arena.model.sizes import Sizes
from arena.workers.packing import pack
from arena.workers.pool import WorkerPool, optional_pool


@suggests_keywords
def attack(
    problem: str,
    algorithm: AlgorithmSpec,
    *,
    requests: int | None = None,
    params: Mapping[str, Any] | None = None,
    asymptotic: bool = False,
    versus: AlgorithmSpec | None = None,
    versus_params: Mapping[str, Any] | None = None,
    start: Start | Iterable[Start] = (),
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    cluster: str | None = None,
    db: PathLike | None = None,
    corpus: PathLike | None = None,
    **options: Unpack[Sizes],
) -> Attack:
    """Search for the instance on which an algorithm does worst.

    The search sees only what the algorithm's runs show. Its result is a lower bound on the worst
    ratio, and no proof that nothing is worse.

    Args:
        problem: The problem's name, such as "k-server".
        algorithm: A name from `arena list`, "file.py:Class", or a subclass of the problem's
            `Algorithm`.
        requests: The maximum number of requests in an instance. The default depends on the problem.
        params: Keyword arguments for the algorithm's constructor.
        asymptotic: Whether to maximize the growth of the cost over the growth of OPT along a loop,
            so that no additive constant counts. `requests` then limits the prefix plus one round.
        versus: Another algorithm. The search then maximizes the ratio to its cost, not to OPT.
        versus_params: Keyword arguments for that algorithm's constructor.
        start: What to start from, or a list of such: an instance, the path of an instance file, or
            an adversary, whose input against the algorithm is taken.
        seconds: How long to search. Without either budget, it is 10 seconds.
        evaluations: How many instances to try. If you give this and not `seconds`, the same
            seed always gives the same result.
        seed: The seed of every random choice.
        jobs: The number of local processes to work in. By default, all work is done in this one.
        cluster: The address of a Dask scheduler to work on, in place of `jobs`.
        db: An SQLite file that keeps finished work, so that the same call resumes it.
        corpus: A folder that keeps the worst instances, which later calls try first.
        **options: Sizes to keep fixed, such as `k=3`, or a whole `setting`. `arena list PROBLEM`
            shows the problem's sizes, and `Sizes` describes them.

    Returns:
        The worst instance found. If the algorithm breaks the rules on some instance, the search
        stops and returns that run, with its `fault`.

    Raises:
        InputError: An argument is wrong, or the algorithm does not repeat from its seed.

    Examples:
        >>> import arena
        >>> found = arena.attack("k-server", "lru", requests=8, k=3, evaluations=500)
        >>> print(found.ratio)
        3
        >>> found = arena.attack("k-server", "fifo", k=16, asymptotic=True, evaluations=10)
        >>> print(found.asymptotic)
        16
    """
    factory = load_algorithm(problem, algorithm, params)
    if versus_params and versus is None:
        raise InputError("versus_params needs versus")
    rival = None if versus is None else load_algorithm(problem, versus, versus_params)
    with optional_pool(jobs, cluster, db) as pool, last_input_kept():
        found = attack_on_pool(
            pool,
            Objective(factory, rival, seed=seed),
            {**options, "requests": requests},
            asymptotic=asymptotic,
            start=start,
            corpus=corpus,
            seconds=seconds,
            evaluations=evaluations,
            monitor=Monitor(),
        )
    if found.interrupted:
        raise KeyboardInterrupt
    return found


def attack_on_pool(
    pool: WorkerPool | None,
    objective: Objective,
    options: Mapping[str, Any],
    *,
    asymptotic: bool,
    start: Start | Iterable[Start],
    corpus: PathLike | None,
    seconds: float | None,
    evaluations: int | None,
    monitor: Monitor,
) -> Attack:
    """The work that `attack` and `arena attack` share."""
    factory, seed = objective.factory, objective.seed
    if asymptotic:
        check_has_loops(factory.problem)
    over_loops = asymptotic and not factory.problem.has_times
    scope = Scope.of(factory, options, grow=over_loops)
    given = starting_instances(start, factory, {**options, "requests": scope.requests}, seed)
    kept = None if corpus is None else Corpus(corpus, factory.problem, scope)
    if kept:
        given += kept.instances()
    search = SearchState(objective, scope, Budget(seconds, evaluations), seed)
    given_options = {key: value for key, value in options.items() if value is not None}
    arguments = {
        "problem": factory.problem.name,
        "algorithm": pack(factory),
        "rival": pack(objective.rival) if objective.rival else None,
        "options": scope.portable(given_options),
        "seed": seed,
    }
    if over_loops:
        found = search_loops(pool, arguments, search, given, monitor)
    else:
        from_workers = _search_on_workers(pool, search, arguments, given, monitor) if pool else None
        found = from_workers or _search_here(search, given, monitor)
        if not found.runs_to_show()[0].fault:
            found = worst_copies(search, found) if asymptotic else _with_limits(found, search)
    if found.growth and isinstance(found.result.samples, RecordedRuns):
        found = replace(found, growth=replace(found.growth, proved=False))  # One hash seed only.
    if asymptotic and found.growth:
        found = replace(found, asymptotic=found.growth.ratio)
    if kept:
        kept.keep(witness_of((found.finite or found).result))
    return found


def _search_on_workers(
    pool: WorkerPool,
    search: SearchState,
    arguments: Mapping[str, Any],
    given: list[Instance],
    monitor: Monitor,
) -> Attack | None:
    """None if the work is not worth splitting."""
    budget = search.budget
    drafts = Drafts(search.objective)

    def progress(done: float, score: float, best: Any) -> None:
        monitor.progress(done, f"best {score:.6g}")
        monitor.keep(lambda: drafts.of(Instance.from_json(best)))

    outcome = search_in_parallel(pool, arguments, budget, given, progress)
    if outcome is None:
        return None
    # The workers have spent the budget. What they found is only measured and simplified here.
    candidates, used = outcome
    search.budget = budget.sequel()
    found = run_attack(search, candidates, explore=False)
    return replace(found, evaluations=used, interrupted=budget.stopped)


def _search_here(search: SearchState, given: list[Instance], monitor: Monitor) -> Attack:
    budget, drafts = search.budget, Drafts(search.objective)

    def watch(search: SearchState) -> None:
        monitor.keep(lambda: drafts.of_best(search))
        top = search.infinite or search.best
        if top and search.budget is budget and budget.used % 50 == 0:
            status = f"best {approximate(top.score):.6g} with {top.size} requests"
            monitor.progress(budget.spent, status)

    search.watch = watch
    with monitor.on_interrupt(budget.stop):
        return run_attack(search, given)


def _with_limits(found: Attack, search: SearchState) -> Attack:
    """Add where the ratio goes as the instance's numbers near a tie, and as it is continued."""
    if found.finite:
        found = replace(found, finite=_with_limits(found.finite, search))
    # A longer input may well show a fault, but it is beyond the size that was asked for.
    with search.budget.cut_off(FINISH_OVERTIME), suppress(FaultFound, Unsupported):
        found = replace(found, limit=limit_of(search, found.result.instance))
        growth = growth_after(search.objective, search.scope, found.result.instance, search.budget)
        found = replace(found, growth=growth)
    return found
