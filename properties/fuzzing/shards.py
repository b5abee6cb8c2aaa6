"""One fuzzing campaign split into tasks for workers, called shards. Each has its own seed."""

from collections.abc import Mapping
from typing import Any

from adversaries.search.budget import Budget
from adversaries.search.islands import Share, shares
from adversaries.search.monitor import Monitor
from adversaries.search.scope import Scope
from arena.model.instance import Instance
from arena.workers.packing import Packed, unpack
from arena.workers.partial import offer_partial
from arena.workers.pool import LatestResults, WorkerPool
from arena.workers.tasks import WorkerTask
from properties.fuzzing.judge import Judge
from properties.fuzzing.report import Report
from properties.fuzzing.runner import no_caches, run_campaign

# The least budget that is useful to a shard. A smaller one is not split.
EXAMPLES = 1000


def shard(
    problem: str,
    algorithm: Packed,
    bound: str | None,
    claims: str | None,
    options: Mapping[str, Any],
    share: Share,
    seed: int,
    name: str,
    start: list[Any],
) -> dict[str, Any]:
    """Run one task, and return the instances behind its report."""
    judge = Judge(unpack(problem, algorithm), bound=bound, claims=claims, seed=seed)
    scope, given = Scope.of(judge.factory, options, grow=True), map(Instance.from_json, start)

    def progress(spent: float, report: Report) -> None:
        offer_partial(lambda: _result_of(report))

    with no_caches():
        report = run_campaign(
            judge, scope, Budget(*share), progress, start=given, stream=f"{seed}/{name}"
        )
    if report.interrupted:
        offer_partial(lambda: _result_of(report), now=True)
        raise KeyboardInterrupt  # Or the unfinished shard would be stored as done.
    return _result_of(report)


def _result_of(report: Report) -> dict[str, Any]:
    notable = [instance.to_json() for instance in report.notable()]
    return {
        "instances": report.instances,
        "notable": notable,
        "remarks": report.remarks,
        "claims": report.claims,
        "sizes": report.sizes,
        "smallest": report.smallest.instance.to_json() if report.smallest else None,
    }


def fuzz_in_parallel(
    pool: WorkerPool,
    arguments: Mapping[str, Any],
    judge: Judge,
    budget: Budget,
    start: list[Instance],
    monitor: Monitor,
) -> Report | None:
    """Run the shards, and merge their reports. None if the work is not split."""
    planned = [share for wave in shares(budget, pool.size, EXAMPLES, 1) for share in wave]
    if len(planned) == 1 and pool.local:
        return None
    hints = {"start": [instance.to_json() for instance in start]}
    latest = LatestResults()
    results, finished = latest.by_name, latest.finished

    def draft() -> dict[str, Any] | None:
        found = [each["smallest"] for each in results.values() if each.get("smallest")]
        if not found:
            return None
        smallest = min(found, key=lambda data: len(data["requests"]))
        findings = judge.rule(Instance.from_json(smallest)).findings
        return findings[0]._witness() if findings else None

    def changed() -> None:
        monitor.keep(draft)
        monitor.progress(len(finished) / len(planned))

    tasks = [
        WorkerTask(
            "properties.fuzzing.shards:shard",
            {**arguments, "share": share, "name": str(number)},
            hints,
        )
        for number, share in enumerate(planned)
    ]
    interrupted = False
    try:
        latest.collect(pool, tasks, changed)
    except KeyboardInterrupt:
        if not results:
            raise
        interrupted = True
    # What the shards found is judged again here, which gives one report on all of it. So are the
    # starting instances, which shards from a database may not have seen.
    done = [results[name] for name in sorted(results)]
    notable = (Instance.from_json(instance) for each in done for instance in each["notable"])
    scope = Scope.of(judge.factory, arguments["options"], grow=True)
    report = run_campaign(judge, scope, None, start=[*notable, *start])
    report.instances = sum(each["instances"] for each in done)
    report.interrupted = interrupted
    # An unfinished shard lists every claim, since it has not yet struck out those that it skipped.
    applied = set(report.claims).union(*(results[name]["claims"] for name in finished))
    report.claims = [claim.name for claim in judge.claims if claim.name in applied]
    for each in done:
        for name, value in each["sizes"].items():
            report.sizes[name] = max(value, report.sizes.get(name, 0))
    report.remarks = [
        f"in one of {len(done)} shares: {r}" for r in max((d["remarks"] for d in done), key=len)
    ]
    return report
