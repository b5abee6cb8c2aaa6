"""One fuzzing campaign as many tasks, each with a seed of its own."""

from collections.abc import Callable, Mapping
from typing import Any

from adversaries.search.budget import Budget
from adversaries.search.islands import Share, shares
from adversaries.search.scope import Scope
from arena.engine.factory import load_algorithm
from arena.model.instance import Instance
from arena.workers.pool import WorkerPool
from arena.workers.tasks import WorkerTask
from properties.fuzzing.fuzzer import no_caches, run_campaign
from properties.fuzzing.judge import Judge
from properties.fuzzing.report import Report

# A shard needs this much to get anywhere, so a smaller budget stays whole.
EXAMPLES = 1000


def shard(
    problem: str,
    algorithm: tuple[str, Mapping[str, Any]],
    bound: str | None,
    claims: str | None,
    options: Mapping[str, Any],
    share: Share,
    seed: int,
    name: str,
    start: list[Any],
) -> dict[str, Any]:
    judge = Judge(load_algorithm(problem, *algorithm), bound=bound, claims=claims, seed=seed)
    scope, given = Scope.of(judge.factory, options), map(Instance.from_json, start)
    with no_caches():
        report = run_campaign(judge, scope, Budget(*share), start=given, stream=f"{seed}/{name}")
    notable = [instance.to_json() for instance in report.notable()]
    return {"instances": report.instances, "notable": notable, "remarks": report.remarks}


def fuzz_in_parallel(
    pool: WorkerPool,
    arguments: Mapping[str, Any],
    judge: Judge,
    budget: Budget,
    start: list[Instance],
    progress: Callable[[float], None],
) -> Report | None:
    """None if one campaign here does as well."""
    planned = [share for wave in shares(budget, pool.size, EXAMPLES, 1) for share in wave]
    if len(planned) == 1 and pool.local:
        return None
    hints, results = {"start": [instance.to_json() for instance in start]}, {}

    def note(task: WorkerTask, result: Any) -> None:
        results[task.arguments["name"]] = result
        progress(len(results) / len(planned))

    own = [{"share": share, "name": str(number)} for number, share in enumerate(planned)]
    interrupted = False
    try:
        pool.do([WorkerTask(f"{__name__}:shard", {**arguments, **o}, hints) for o in own], note)
    except KeyboardInterrupt:
        if not results:
            raise
        interrupted = True
    # What the shards found is judged again here, which gives one report on all of it. Stored
    # shards may be older than the instances to start from.
    done = [results[name] for name in sorted(results)]
    notable = (Instance.from_json(instance) for each in done for instance in each["notable"])
    scope = Scope.of(judge.factory, arguments["options"])
    report = run_campaign(judge, scope, None, start=[*notable, *start])
    report.instances, report.interrupted = sum(each["instances"] for each in done), interrupted
    report.remarks = [
        f"in one of {len(done)} shares: {r}" for r in max((d["remarks"] for d in done), key=len)
    ]
    return report
