"""One search split into tasks for workers, by the island model.

Each task, or island, is a search with a seed of its own. Islands run in waves, and each wave starts
from the best instances of the waves before it.
"""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from adversaries.search.budget import Budget, Exhausted
from adversaries.search.objective import Objective
from adversaries.search.portfolio import Portfolio
from adversaries.search.runner import seed_with
from adversaries.search.scope import Scope
from adversaries.search.state import SearchState
from arena.engine.worst_case import FaultFound
from arena.model.instance import Instance
from arena.workers.packing import Packed, unpack
from arena.workers.partial import offer_partial
from arena.workers.pool import LatestResults, WorkerPool
from arena.workers.tasks import WorkerTask

# The least budget that is useful to an island. A smaller one is not split.
EVALUATIONS = 20_000
SECONDS = 15
_MAX_WAVES = 4
# How many instances pass from one wave to the next.
_MIGRANTS = 24


class Share(NamedTuple):
    """The budget of one task."""

    seconds: float | None
    evaluations: int | None


def shares(budget: Budget, workers: int, least: int, most_waves: int) -> list[list[Share]]:
    """Split a budget into waves of tasks, each with at least `least` evaluations.

    A budget of evaluations alone is split without regard to the number of workers, so that the
    result does not depend on it.
    """
    if budget.seconds is None:
        total = budget.evaluations or 1
        count = max(1, total // least)
        waves = min(most_waves, max(1, math.isqrt(count // 2)))
        width = count // waves
        sizes = [Share(None, (total + i) // (waves * width)) for i in range(waves * width)]
        return [sizes[wave * width : (wave + 1) * width] for wave in range(waves)]
    waves = max(1, int(budget.seconds // SECONDS)) if workers > 1 else 1
    waves = min(waves, _MAX_WAVES)
    each = None
    if budget.evaluations:
        each = (budget.evaluations - 1) // (waves * workers) + 1
    return [[Share(budget.seconds / waves, each)] * workers] * waves


def island(
    problem: str,
    algorithm: Packed,
    rival: Packed | None,
    options: Mapping[str, Any],
    share: Share,
    seed: int,
    name: str,
    start: list[Any],
) -> dict[str, Any]:
    """Run one task. Return the best instance of each size with its score, or one with a fault."""
    factory = unpack(problem, algorithm)
    objective = Objective(factory, unpack(problem, rival) if rival else None, seed=seed)
    search = SearchState(objective, Scope.of(factory, options), Budget(*share), f"{seed}/{name}")
    search.watch = lambda search: offer_partial(lambda: _leaders_of(search))
    try:
        with suppress(Exhausted):
            for instance in start:
                seed_with(search, Instance.from_json(instance))
        Portfolio(search).run()
    except FaultFound as fault:
        return {"used": search.budget.used, "best": [], "fault": fault.instance.to_json()}
    return _leaders_of(search)


def _leaders_of(search: SearchState) -> dict[str, Any]:
    leaders = [
        search.infinite,
        search.best,
        *(them[0] for them in search.population.by_size.values()),
    ]
    best = [(float(min(t.score, 1e300)), t.instance.to_json()) for t in leaders if t]
    return {"used": search.budget.used, "best": best}


def search_in_parallel(
    pool: WorkerPool,
    arguments: Mapping[str, Any],
    budget: Budget,
    start: list[Instance],
    progress: Callable[[float, float, Any], None],
) -> tuple[list[Instance], int] | None:
    """Return the best instances and the evaluations used. None if the work is not split.

    `progress` gets the share of the tasks that is done, the best score, and its instance as JSON.
    """
    waves = shares(budget, pool.size, EVALUATIONS, _MAX_WAVES)
    if len(waves[0]) == 1 and pool.local:
        return None
    latest = LatestResults()
    results, finished = latest.by_name, latest.finished

    def leaders() -> list[Any]:
        """The distinct instances so far: those with faults, and then the others by score."""
        done = [results[name] for name in sorted(results)]
        ranked = sorted((pair for each in done for pair in each["best"]), key=lambda p: -p[0])
        distinct = {repr(instance): instance for _, instance in ranked}
        return [*(each["fault"] for each in done if "fault" in each), *distinct.values()]

    def report() -> None:
        pairs = [pair for each in results.values() for pair in each["best"]]
        if pairs:
            progress(len(finished) / sum(map(len, waves)), *max(pairs, key=lambda pair: pair[0]))

    given = [instance.to_json() for instance in start]
    try:
        for number, wave in enumerate(waves):
            hints = {"start": given + leaders()[:_MIGRANTS]}
            tasks = []
            for index, share in enumerate(wave):
                own = {**arguments, "share": share, "name": f"{number}/{index}"}
                tasks.append(WorkerTask("adversaries.search.islands:island", own, hints))
            latest.collect(pool, tasks, report)
            if any("fault" in result for result in results.values()):
                break
    except KeyboardInterrupt:
        if not results:
            raise
        budget.stop()
    found = [*map(Instance.from_json, leaders()[:_MIGRANTS]), *start]
    return found, sum(result["used"] for result in results.values())
