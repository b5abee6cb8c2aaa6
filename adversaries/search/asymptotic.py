"""`attack` with `asymptotic`: the worst ratio of growth along a loop."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from adversaries.search.budget import FINISH_OVERTIME, Budget
from adversaries.search.copies import Copies
from adversaries.search.growth import Growth, growth_of_copies, growth_of_lasso
from adversaries.search.islands import Share, shares
from adversaries.search.monitor import Monitor
from adversaries.search.objective import Objective
from adversaries.search.programs.loops import LoopSearch, Measured
from adversaries.search.result import Attack
from adversaries.search.runner import Drafts, judged, seconds_for_opt, smallest_fault
from adversaries.search.scope import DEFAULT_MAX_REQUESTS, Scope
from adversaries.search.state import SearchState
from arena.base.errors import InputError, Unsupported
from arena.base.numbers import approximate
from arena.engine.worst_case import FaultFound
from arena.model.instance import Instance
from arena.model.problem import Problem
from arena.workers.packing import Packed, unpack
from arena.workers.partial import offer_partial
from arena.workers.pool import LatestResults, WorkerPool
from arena.workers.tasks import WorkerTask

# The least budget that is useful to a worker. A smaller one is not split.
EVALUATIONS = 5000
# The witness has at least this many rounds and at most this many requests, if the limits allow.
_WITNESS_ROUNDS = 3
_WITNESS_REQUESTS = 200
# How many of the worst instances with times are tried as loops.
_COPIED = 6
# The simplified instance has short numbers, so another must beat it by this factor.
_NEAR_TIE = 1.001
_TOO_SLOW = "its runs are too slow to measure one in time; allow more seconds"


def check_has_loops(problem: Problem) -> None:
    if not problem.solve:
        raise InputError(f"{problem.name} has no OPT, and so no asymptotic ratio")
    if not problem.repeats_cost:
        raise InputError(
            f"in {problem.name} a repeated request costs nothing, so no loop has a ratio; "
            "attack it with more requests instead"
        )


def search_loops(
    pool: WorkerPool | None,
    arguments: Mapping[str, Any],
    search: SearchState,
    start: list[Instance],
    monitor: Monitor,
) -> Attack:
    """The worst loop of a problem without times. `arguments` describe the search to workers."""
    objective, scope, budget = search.objective, search.scope, search.budget

    drafts = Drafts(objective)

    def draft() -> dict[str, Any] | None:
        return drafts.of(_witness(loops.confirmed[-1], 1, scope) if loops.confirmed else None)

    def watch(best: float) -> None:
        monitor.keep(draft)
        if budget.used % 20 == 0:
            monitor.progress(budget.spent, f"best {best:.6g}")

    loops = LoopSearch(objective, scope, budget, objective.seed, watch)
    try:
        planned = shares(budget, pool.size, EVALUATIONS, 1)[0] if pool else []
        if pool and not (len(planned) == 1 and pool.local):
            _run_on_workers(pool, arguments, planned, loops, start, monitor, drafts)
        else:
            with monitor.on_interrupt(budget.stop):
                loops.run(start)
        # Without time for a longer measurement, the careful one of the search stands.
        best = loops.confirmed[-1] if loops.confirmed else None
        with budget.cut_off(FINISH_OVERTIME):
            best = loops.best()
        if best is None:
            if budget.stopped:
                raise KeyboardInterrupt
            cause = "on every loop tried, the algorithm's cost stopped growing"
            if loops.refusal:
                cause = str(loops.refusal)
            elif budget.is_overdue:
                cause = _TOO_SLOW
            elif scope.max_requests < DEFAULT_MAX_REQUESTS:
                cause += "; allow more requests for the prefix and one round"
            raise InputError(f"no loop with a ratio was found: {cause}")
        growth = growth_of_lasso(objective, best, budget)
        found = replace(
            judged(objective, _witness(best, growth.period, scope), seconds_for_opt(budget)),
            growth=growth,
        )
    except FaultFound as fault:
        found = smallest_fault(search, fault)
    return replace(found, evaluations=budget.used, interrupted=budget.stopped)


def worst_copies(search: SearchState, found: Attack) -> Attack:
    """The worst loop of a problem with times, among the best instances of an ordinary search."""
    leaders = [members[0] for members in search.population.by_size.values()]
    leaders.sort(key=lambda trial: -trial.score)
    instances = [each.result.instance for each in (found, found.finite) if each]
    instances += [trial.instance for trial in leaders[:_COPIED]]
    try:
        best = _best_to_copy(search.objective, instances, search.budget)
    except FaultFound as fault:
        return replace(smallest_fault(search, fault), evaluations=found.evaluations)
    if best is None:
        cause = _TOO_SLOW if search.budget.is_overdue else "the algorithm's cost stopped growing"
        raise InputError(f"no loop with a ratio was found: {cause}")
    growth, instance = best
    count = max(1, min(_WITNESS_ROUNDS, search.scope.max_requests // len(instance.requests)))
    witness = judged(
        search.objective,
        Copies(search.objective, instance).instance(count),
        seconds_for_opt(search.budget),
    )
    return replace(found, result=witness.result, rival=witness.rival, growth=growth, finite=None)


def _best_to_copy(
    objective: Objective, instances: list[Instance], budget: Budget
) -> tuple[Growth, Instance] | None:
    """The instance whose copies have the highest ratio. Earlier instances win near ties."""

    def measure(instance: Instance, *, careful: bool) -> Growth | None:
        with suppress(Unsupported):
            return growth_of_copies(objective, instance, Budget(None, 1), careful=careful)
        return None

    best, to_beat = None, 0.0
    with budget.cut_off(FINISH_OVERTIME, lambda: best):
        for instance in dict.fromkeys(instances):
            growth = measure(instance, careful=False)
            if growth and growth.ratio and growth.ratio > to_beat:
                growth = measure(instance, careful=True)
            if growth and growth.ratio and growth.ratio > to_beat:
                best, to_beat = (growth, instance), approximate(growth.ratio) * _NEAR_TIE
    return best


def _witness(best: Measured, period: int, scope: Scope) -> Instance:
    """The prefix, and enough rounds to show the pattern."""
    prefix, loop = len(best.lasso.prefix), len(best.lasso.loop)
    rounds = max(_WITNESS_ROUNDS, min(3 * period, _WITNESS_REQUESTS // loop))
    return best.lasso.unrolled(min(rounds, (scope.max_requests - prefix) // loop)).valid_prefix()


def task(
    problem: str,
    algorithm: Packed,
    rival: Packed | None,
    options: Mapping[str, Any],
    share: Share,
    seed: int,
    name: str,
    start: list[Any],
) -> dict[str, Any]:
    """Run one worker's search. Return each loop as an instance and the length of its prefix."""
    factory = unpack(problem, algorithm)
    objective = Objective(factory, unpack(problem, rival) if rival else None, seed=seed)
    scope = Scope.of(factory, options, grow=True)

    def result() -> dict[str, Any]:
        best = [(m.lasso.unrolled(1).to_json(), len(m.lasso.prefix)) for m in loops.confirmed[-3:]]
        ratio = approximate(loops.confirmed[-1].ratio) if best else 0
        return {"used": loops.budget.used, "loops": best, "ratio": min(ratio, 1e300)}

    loops = LoopSearch(
        objective, scope, Budget(*share), f"{seed}/{name}", lambda _: offer_partial(result)
    )
    try:
        loops.run([Instance.from_json(instance) for instance in start])
    except FaultFound as fault:
        return {"used": loops.budget.used, "loops": [], "fault": fault.instance.to_json()}
    return result()


def _run_on_workers(
    pool: WorkerPool,
    arguments: Mapping[str, Any],
    planned: list[Share],
    loops: LoopSearch,
    start: list[Instance],
    monitor: Monitor,
    drafts: Drafts,
) -> None:
    """Let workers search, and measure what they found again in `loops`."""
    latest = LatestResults()
    results, finished = latest.by_name, latest.finished

    def draft() -> dict[str, Any] | None:
        best = max(results.values(), key=lambda result: result.get("ratio", 0))
        if not best["loops"]:
            return None
        data, prefix = best["loops"][-1]
        requests = data["requests"] + data["requests"][prefix:] * (_WITNESS_ROUNDS - 1)
        return drafts.of(Instance.from_json(data | {"requests": requests}))

    def report() -> None:
        monitor.keep(draft)
        monitor.progress(len(finished) / len(planned))

    hints = {"start": [instance.to_json() for instance in start]}
    tasks = [
        WorkerTask(
            "adversaries.search.asymptotic:task",
            {**arguments, "share": share, "name": str(number)},
            hints,
        )
        for number, share in enumerate(planned)
    ]
    try:
        latest.collect(pool, tasks, report)
    except KeyboardInterrupt:
        loops.budget.stop()
    for _, result in sorted(results.items()):
        loops.budget.used += result["used"]
        if "fault" in result:
            faulty = Instance.from_json(result["fault"])
            for factory in filter(None, (loops.objective.factory, loops.objective.rival)):
                loops.objective.cost(faulty, factory)  # It raises FaultFound.
        for data, prefix in result["loops"]:
            loops.offer(Instance.from_json(data), prefix)
