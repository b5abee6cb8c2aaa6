"""The fuzzer: it tries instances on a judge, and keeps the smallest and worst violations."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from adversaries.search.budget import Budget
from adversaries.search.scope import Scope
from arena.engine.factory import AlgorithmSpec, load_algorithm
from arena.model.instance import Instance
from properties.fuzzing.campaign import Campaign, Hung
from properties.fuzzing.judge import Judge
from properties.fuzzing.report import Report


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
    **options: Any,
) -> Report:
    """Try to break feasibility, the claims about the algorithm, and `bound`.

    `claims` holds your own class to the claims of an algorithm in the catalogue. `options` are the
    sizes of `--set`, and `requests` and `setting`. The default budget is 10 seconds.
    """
    judge = Judge(load_algorithm(problem, algorithm, params), bound=bound, claims=claims, seed=seed)
    report = run_campaign(
        judge, Scope.of(judge.factory, options), Budget(seconds, examples, called="examples")
    )
    if report.interrupted:
        raise KeyboardInterrupt
    return report


def run_campaign(
    judge: Judge,
    scope: Scope,
    budget: Budget | None,
    progress: Callable[[float, Report], None] = lambda spent, report: None,
    *,
    start: Iterable[Instance] = (),
    stream: str | None = None,
) -> Report:
    """It tries `start` first, and without a budget nothing else. `stream` seeds the instances."""
    # Hypothesis is slow to import, and `arena --help` loads this module.
    from properties.fuzzing.rounds import explore

    campaign = Campaign(judge, scope, budget or Budget(None, 1), progress)
    report, campaign.stream = campaign.report, stream or campaign.stream
    try:
        for instance in start:
            campaign.examine(instance)
        if budget:
            explore(campaign)
            if report.worst and report.worst is not report.smallest:
                campaign.simplify(report.worst, as_bad=True)
            if report.smallest:
                campaign.simplify(report.smallest, as_bad=False)
    except Hung:
        pass
    except KeyboardInterrupt:
        campaign.budget.stop()
    report.interrupted = campaign.budget.stopped
    return campaign.close()


@contextmanager
def no_caches() -> Iterator[None]:
    """Hypothesis would leave its caches in the user's folder."""
    from hypothesis import configuration

    with tempfile.TemporaryDirectory() as scratch:
        configuration.set_hypothesis_home_dir(scratch)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(None)
