"""One fuzzing campaign in this process."""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from adversaries.search.budget import FINISH_OVERTIME, Budget
from adversaries.search.scope import Scope
from arena.model.instance import Instance
from properties.fuzzing.campaign import Campaign, Hung
from properties.fuzzing.judge import Judge
from properties.fuzzing.report import Report

_SIMPLIFY_OVERTIME = 4


def run_campaign(
    judge: Judge,
    scope: Scope,
    budget: Budget | None,
    progress: Callable[[float, Report], None] = lambda spent, report: None,
    *,
    start: Iterable[Instance] = (),
    stream: str | None = None,
) -> Report:
    """Check the instances in `start`, and then generate more until the budget is spent.

    Without a budget, only `start` is checked. `stream` seeds the generated instances in place of
    the judge's seed, so that workers try different ones.
    """
    # Hypothesis is slow to import, and `arena --help` loads this module.
    from properties.fuzzing.rounds import explore

    campaign = Campaign(judge, scope, budget or Budget(None, 1), progress)
    report = campaign.report
    if stream:
        campaign.stream = stream
    try:
        for instance in start:
            campaign.examine(instance)
        if budget:
            with budget.cut_off(FINISH_OVERTIME, lambda: report.instances):
                explore(campaign)
            with budget.cut_off(FINISH_OVERTIME + _SIMPLIFY_OVERTIME):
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
    """Keep Hypothesis from leaving its caches in the user's folder."""
    from hypothesis import configuration

    with tempfile.TemporaryDirectory() as scratch:
        configuration.set_hypothesis_home_dir(scratch)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(None)
