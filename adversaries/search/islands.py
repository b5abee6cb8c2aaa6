"""One search as many tasks: islands that search apart, and share their best between waves."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from adversaries.search.attack import seed_with
from adversaries.search.budget import Budget, Exhausted
from adversaries.search.objective import Objective
from adversaries.search.portfolio import Portfolio
from adversaries.search.scope import Scope
from adversaries.search.state import SearchState
from arena.engine.factory import load_algorithm
from arena.engine.worst_case import FaultFound
from arena.model.instance import Instance
from arena.workers.pool import WorkerPool
from arena.workers.tasks import WorkerTask

# An island needs this much to get anywhere, so a smaller budget stays whole.
EVALUATIONS, SECONDS = 20_000, 15
_MAX_WAVES, _MIGRANTS = 4, 24


class Share(NamedTuple):
    seconds: float | None
    evaluations: int | None


def shares(budget: Budget, workers: int, least: int, most_waves: int) -> list[list[Share]]:
    """Waves of shares. A count of evaluations alone decides them, whoever does the work."""
    if budget.seconds is None:
        total = budget.evaluations or 1
        count = max(1, total // least)
        waves = min(most_waves, max(1, math.isqrt(count // 2)))
        width = count // waves
        sizes = [Share(None, (total + i) // (waves * width)) for i in range(waves * width)]
        return [sizes[wave * width : (wave + 1) * width] for wave in range(waves)]
    waves = max(1, int(budget.seconds // SECONDS)) if workers > 1 else 1
    waves = min(waves, _MAX_WAVES)
    each = budget.evaluations and -(-budget.evaluations // (waves * workers))
    return [[Share(budget.seconds / waves, each)] * workers] * waves


def island(
    problem: str,
    algorithm: tuple[str, Mapping[str, Any]],
    rival: tuple[str, Mapping[str, Any]] | None,
    options: Mapping[str, Any],
    share: Share,
    seed: int,
    name: str,
    start: list[Any],
) -> dict[str, Any]:
    """The best instance of each size with its score, or one with a fault."""
    factory = load_algorithm(problem, *algorithm)
    objective = Objective(factory, load_algorithm(problem, *rival) if rival else None, seed=seed)
    search = SearchState(objective, Scope.of(factory, options), Budget(*share), f"{seed}/{name}")
    try:
        with suppress(Exhausted):
            for instance in start:
                seed_with(search, Instance.from_json(instance))
        Portfolio(search).run()
    except FaultFound as fault:
        return {"used": search.budget.used, "best": [], "fault": fault.instance.to_json()}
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
    progress: Callable[[float, float], None],
) -> tuple[list[Instance], int] | None:
    """The best instances and the evaluations used, or None if one search here does as well."""
    waves = shares(budget, pool.size, EVALUATIONS, _MAX_WAVES)
    if len(waves[0]) == 1 and pool.local:
        return None
    results: dict[str, Any] = {}

    def leaders() -> list[Any]:
        done = [results[name] for name in sorted(results)]
        ranked = sorted((pair for each in done for pair in each["best"]), key=lambda p: -p[0])
        distinct = {repr(instance): instance for _, instance in ranked}
        return [*(each["fault"] for each in done if "fault" in each), *distinct.values()]

    def note(task: WorkerTask, result: Any) -> None:
        results[task.arguments["name"]] = result
        best = max((score for each in results.values() for score, _ in each["best"]), default=0)
        progress(len(results) / sum(map(len, waves)), best)

    given = [instance.to_json() for instance in start]
    try:
        for number, wave in enumerate(waves):
            hints = {"start": given + leaders()[:_MIGRANTS]}
            own = [{"share": share, "name": f"{number}/{i}"} for i, share in enumerate(wave)]
            pool.do(
                [WorkerTask(f"{__name__}:island", {**arguments, **o}, hints) for o in own], note
            )
            if any("fault" in result for result in results.values()):
                break
    except KeyboardInterrupt:
        if not results:
            raise
        budget.stop()
    found = [*map(Instance.from_json, leaders()[:_MIGRANTS]), *start]
    return found, sum(result["used"] for result in results.values())
