"""The fuzzer's long inputs: programs where requests have no times, and copies where they do.

Checking every claim on thousands of requests is slow. So a long input is first only run, which
shows a fault and its cost. It goes to the judge if it looks like a violation, or if there is time.
"""

import time

from adversaries.search.copies import Copies
from adversaries.search.programs.long_inputs import LongInputs, LongTrial
from arena.base.errors import Unsupported
from arena.base.intervals import Undefined
from arena.engine.worst_case import FaultFound
from arena.model.instance import Instance
from properties.fuzzing.campaign import Campaign
from properties.fuzzing.judge import BY_ROUNDING

# With a budget in examples: the work for each example, in steps of a simple algorithm.
_WORK_PER_EXAMPLE = 300
# With a budget in seconds: the share of the time.
_TIME_SHARE = 0.5
_TIME_SHARE_OF_COPIES = 0.06
# With a budget in examples the clock is only a safety net, for a slow algorithm or slow claims.
# Long inputs may take this many times as long as the rest of the campaign, plus these seconds.
_MAX_TIME_RATIO = 1.5
_GRACE_SECONDS = 1.0
# Settings stop growing once a request takes this long, lest a slow algorithm seem to hang.
_SLOW_SECONDS = 0.002

# Judging an input is about this much work for each request, and gets at most a share of all work.
_JUDGING_WORK, _RANDOMIZED_JUDGING_WORK = 12, 100
_JUDGING_SHARE = 0.25
_MAX_JUDGED = 1500
# A sampled cost is confirmed by thousands of runs. That needs a short input and a clear excess.
_MAX_SAMPLED = 500
_SAMPLED_MARGIN = 1.15
# A step of a timed algorithm is about this much work.
_TIMED_WORK = 60


class LongRuns:
    """Takes a share of a campaign's budget, until some violation has been found."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign = campaign
        self.objective = campaign.judge.objective()
        self.problem = self.objective.factory.problem
        self.search = LongInputs(self.objective, campaign.scope, campaign.stream)
        self._started = time.thread_time()
        self._seconds = 0.0
        self._budget_spent = 0.0
        self._other_work = 0  # Of judging, and of running copies.
        self._copied: Instance | None = None
        self._copies = 1
        self._is_catching_up = False

    def __call__(self) -> None:
        campaign, problem = self.campaign, self.problem
        if not problem.repeats_cost or (problem.has_times and not problem.solve):
            return
        while self._is_due():
            seconds, spent = time.thread_time(), campaign.budget.spent
            try:
                can_go_on = self._try_copies() if problem.has_times else self._try_a_program()
            except FaultFound as fault:
                self._report_fault(fault.instance)
                return
            finally:
                self._seconds += time.thread_time() - seconds
                self._budget_spent += campaign.budget.spent - spent
            if not can_go_on:
                return

    def catch_up(self) -> None:
        """Test the user's bound on long inputs, even if short ones have used up all examples."""
        campaign, budget = self.campaign, self.campaign.budget
        if campaign.judge.bound is not None and campaign.report.instances and not budget.seconds:
            self._is_catching_up = True
            self()

    def _is_due(self) -> bool:
        """Whether long inputs have had less than their share so far."""
        campaign, budget = self.campaign, self.campaign.budget
        if budget.stopped or (campaign.over and not self._is_catching_up):
            return False
        if any(not n.endswith(BY_ROUNDING) for n in campaign.report.violations):
            return False
        if budget.evaluations is None:
            share = _TIME_SHARE_OF_COPIES if self.problem.has_times else _TIME_SHARE
            return self._budget_spent < share * budget.spent
        others = time.thread_time() - self._started - self._seconds
        if self._seconds > _MAX_TIME_RATIO * others + _GRACE_SECONDS:
            campaign.remark("its runs are slow, so fewer long inputs were tried than usual")
            return False
        # The next turn may never come, so work ahead for the examples up to then.
        examples = min(budget.evaluations, 3 * budget.used)
        return self.search.work + self._other_work < _WORK_PER_EXAMPLE * examples

    def _try_a_program(self) -> bool:
        started = time.thread_time()
        trial = self.search.step()
        if trial:
            size = len(trial.instance.requests)
            self.campaign.reached.add(trial.instance)
            if self._is_worth_judging(trial):
                self._other_work += self._judging_work(size)
                self.campaign.examine(trial.instance, may_steer=False)
            if time.thread_time() - started > _SLOW_SECONDS * max(size, 100):
                self.search.stop_growing()
        return not self.search.over

    def _judging_work(self, size: int) -> int:
        worst = self.campaign.report.most_expensive
        return size * (_RANDOMIZED_JUDGING_WORK if worst and worst.randomized else _JUDGING_WORK)

    def _is_worth_judging(self, trial: LongTrial) -> bool:
        judge, size = self.campaign.judge, len(trial.instance.requests)
        if not trial.exact:
            return (
                judge.bound is not None and trial.score > _SAMPLED_MARGIN and size <= _MAX_SAMPLED
            )
        if judge.bound is not None and trial.score >= 1 and self._exceeds_the_bound(trial):
            return True
        if self._is_catching_up:
            return False
        if size > _MAX_JUDGED or self._other_work > _JUDGING_SHARE * self.search.work:
            return False
        if any(claim.algorithms for claim in judge.claims):
            return True
        worst = self.campaign.report.most_expensive
        record = worst and (worst.ratio or worst.alg)
        return bool(record and trial.cost > record * trial.opt * 1.01)

    def _exceeds_the_bound(self, trial: LongTrial) -> bool:
        """The score is a float, and a tight bound gives exactly 1."""
        return self.objective.score(trial.instance, trial.cost, trial.opt) > 1

    def _try_copies(self) -> bool:
        """Run more and more copies of the worst instance so far."""
        campaign = self.campaign
        worst = campaign.report.most_expensive
        if not (worst and worst.optimum and worst.instance.requests and worst.exact):
            return False
        # A new worst instance carries on from the length that the last one reached.
        size = len(worst.instance.requests)
        count = min(4 * max(1, self._copies // size), campaign.scope.max_requests // size)
        if count < 2 or (worst.instance == self._copied and count * size <= self._copies):
            return False
        self._copied, self._copies = worst.instance, count * size
        longer = Copies(self.objective, worst.instance).instance(count)
        before = self.objective.steps
        try:
            cost, _ = self.objective.cost(longer, self.objective.factory)
            # The optimum of the copies is about that of one, times their number.
            score = self.objective.score(longer, cost, count * worst.optimum.upper)
        except (Unsupported, Undefined):
            return False
        finally:
            self._other_work += _TIMED_WORK * (self.objective.steps - before)
        campaign.reached.add(longer)
        if campaign.judge.bound is not None and score > 1:
            campaign.examine(longer)
        return not worst.randomized

    def _report_fault(self, instance: Instance) -> None:
        if instance.with_requests(instance.requests):
            self.campaign.examine(instance)
