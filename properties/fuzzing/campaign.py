"""The state of one fuzzing campaign: the instances tried, and the best violations."""

from collections.abc import Callable

from adversaries.search.budget import Budget
from adversaries.search.scope import Scope
from adversaries.search.simplify import complexity, simplify
from arena.base.errors import InputError, Unsupported, quote
from arena.base.numbers import Number
from arena.engine.evaluation import Result, depends_on_hash_seed, over_hash_seeds
from arena.engine.inspection import inspect_class
from arena.model.instance import Instance
from properties.claims.general import FEASIBLE
from properties.fuzzing.frontier import Frontier
from properties.fuzzing.judge import FALLS, FRESH_SAMPLES, USER_BOUND, Finding, Judge, Verdict
from properties.fuzzing.reach import Reach
from properties.fuzzing.report import Report

# Simplifying a violation comes on top of the budget, within these limits.
_SIMPLIFY_TRIES = 600
_SIMPLIFY_SECONDS = 2
# A long input with a sampled cost gets fewer tries, so that they take about this many steps.
_SIMPLIFY_STEPS = 20_000_000
_MIN_SIMPLIFY_TRIES = 20
# A timed run and its optimum take about this many steps for each pair of requests.
_TIMED_STEPS = 100
# Small limits allow few instances, so a campaign ends after this many tries without a new one.
_MAX_IDLE = 1000
# It ends sooner if the algorithm has refused every instance.
_MAX_REFUSED = 300
# How the remark about a claim that could not be checked begins.
SKIPPED = "skipped the claim"


class Hung(BaseException):
    """The algorithm hung. As a BaseException, it gets past Hypothesis to end the campaign."""


class Campaign:
    """The state of one call of `fuzz`. Every generator of instances hands them to `examine`."""

    def __init__(
        self, judge: Judge, scope: Scope, budget: Budget, progress: Callable[[float, Report], None]
    ) -> None:
        self.judge, self.scope, self.budget, self._progress = judge, scope, budget, progress
        self.report = Report([claim.name for claim in judge.claims])
        self.stream = str(judge.seed)
        self.refusal: Unsupported | None = None
        self._seen: dict[Instance, tuple[float, list[str]]] = {}
        self._undefined: list[str] = []
        self._skipped: dict[str, str] = {}
        self._unjudged: set[str] = set()
        self._cut_short = 0
        self._advised = False
        self._shared = _shared_state(judge.factory.algorithm)
        self.frontier = Frontier(scope.requests)
        self.reached = Reach(scope.max_requests)
        self.applied: set[str] = set()  # The claims that said something about some instance.
        self.idle = 0  # The tries since the last new instance.

    @property
    def over(self) -> bool:
        """Whether to stop. A fault ends the campaign, as no cost can be trusted after one."""
        patience = _MAX_IDLE if self.report.instances else _MAX_REFUSED
        stuck = self.budget.evaluations is not None and self.idle > patience
        return self.budget.spent == 1 or stuck or FEASIBLE.name in self.report.violations

    def examine(self, instance: Instance, *, may_steer: bool = True) -> tuple[float, list[str]]:
        """Check an instance. Return its score, and the names of the claims that it breaks.

        Each new instance counts as one example of the budget. Without `may_steer` it is never
        mutated later, which suits an instance whose setting is slow to check.
        """
        self.idle += 1
        fitted = self.scope.fitted(instance) or self.scope.fitted(instance.valid_prefix())
        if fitted is None:
            self.refusal = self.refusal or Unsupported(
                f"none is valid with {self.scope.describe()}"
            )
            return 0, []
        instance = fitted
        if instance not in self._seen:
            try:
                verdict = self.judge.rule(instance)
            except Unsupported as refusal:
                self.refusal = refusal
                return 0, []
            self.idle = 0
            self.budget.used += 1
            self.report.instances += 1
            self._keep(verdict)
            self.applied.update(verdict.applied)
            self._skipped |= verdict.skipped
            self._unjudged.update(verdict.unjudged)
            if verdict.result.hung:
                self.report.violations[FEASIBLE.name] = verdict.findings[0], verdict.findings[0]
                raise Hung
            if may_steer:
                self.frontier.add(verdict)
            self.reached.add(instance)
            if self.judge.bound is not None:
                self.reached.add_score(verdict)
            if verdict.cut_short:
                self._cut_short += 1
            if verdict.bound_undefined:
                self._undefined.append(verdict.bound_undefined)
            broken = [finding.violation.claim for finding in verdict.findings]
            self._seen[instance] = float(min(verdict.score, 1e9)), broken
        self.show_progress()
        return self._seen[instance]

    def show_progress(self) -> None:
        """Pass the report on, for a progress bar and a checkpoint."""
        self._progress(self.budget.spent, self.report)

    def remark(self, message: str) -> None:
        """Tell the user something, once."""
        if message not in self.report.remarks:
            self.report.remarks.append(message)

    def _keep(self, verdict: Verdict) -> None:
        """Update the report's most expensive run, and its smallest and worst violations."""
        report, result = self.report, verdict.result
        if result.advice and not self._advised:
            self._advised = True
            self.remark(result.advice)
        if result.alg is not None and (
            not report.most_expensive or _badness(result) > _badness(report.most_expensive)
        ):
            report.most_expensive = result
        for new in verdict.findings:
            smallest, worst = report.violations.get(new.violation.claim, (new, new))
            if len(new.instance.requests) <= len(smallest.instance.requests):
                smallest = min(smallest, new, key=lambda finding: complexity(finding.instance))
            if new.excess >= worst.excess:
                worst = min(worst, new, key=lambda f: (-f.excess, complexity(f.instance)))
            report.violations[new.violation.claim] = smallest, worst

    def simplify(self, finding: Finding, *, as_bad: bool) -> None:
        """Look for simpler instances that break the same claim. The report keeps the best."""
        claim = finding.violation.claim

        def keeps(instance: Instance) -> bool:
            verdict = self.judge.rule(instance, only=claim)
            if verdict.result.hung:
                return False
            self._keep(verdict)
            same = [new for new in verdict.findings if new.violation.claim == claim]
            return any(not as_bad or new.excess >= finding.excess for new in same)

        runs = 1 if finding.result.exact else FRESH_SAMPLES
        size = max(1, len(finding.instance.requests))
        steps = runs * size
        if finding.instance.problem.has_times:
            steps *= _TIMED_STEPS * size
        tries = max(_MIN_SIMPLIFY_TRIES, min(_SIMPLIFY_TRIES, _SIMPLIFY_STEPS // steps))
        budget = self.budget.extra(_SIMPLIFY_SECONDS, tries)
        simplify(finding.instance, keeps, self.scope, budget)

    def _withdraw_unsound_verdicts(self) -> None:
        """Leave out the claims that could not be judged, and say why."""
        report = self.report
        if "replay" in report.violations:
            # Any run may have been an unlucky one, even if it happened to repeat.
            for name, (finding, _) in list(report.violations.items()):
                if finding.violation.bound:
                    del report.violations[name]
                    self._skipped[name] = "its runs do not repeat"
                    self._unjudged.add(name)
        if self._skipped.get(USER_BOUND) == FALLS and not report.violated:
            raise InputError(f"bound {quote(self.judge.bound)}: {FALLS}")
        self.applied -= self._unjudged - report.violations.keys()
        for name, reason in self._skipped.items():
            if name not in self.applied:
                self.remark(f"{SKIPPED} {name}: {reason}")
        if report.most_expensive and depends_on_hash_seed(report.most_expensive):
            report.most_expensive = over_hash_seeds(report.most_expensive)
            self.remark(f"warning: {report.most_expensive.advice}")

    def close(self) -> Report:
        """Add the closing remarks to the report, and return it."""
        report, undefined = self.report, self._undefined
        if not report.instances and not report.interrupted:
            raise InputError(f"no instance could be tried: {self.refusal or 'the time ran out'}")
        if undefined and len(undefined) == report.instances:
            raise InputError(f"the bound has no value on any instance: {undefined[-1]}")
        self._withdraw_unsound_verdicts()
        report.claims = [name for name in report.claims if name in self.applied]
        report.sizes = self.reached.sizes
        if self.reached.bound_is_out_of_reach and not report.violated:
            self.remark(
                f"warning: the bound could not have been broken within {self.scope.max_requests:,} "
                "requests at these sizes. It is higher than the cost of paying for every request "
                "at the highest rate seen. Allow more requests, or smaller sizes"
            )
        if undefined:
            report.remarks.append(
                f"the bound has no value on {len(undefined)} of the instances: {undefined[-1]}"
            )
        now = _shared_state(self.judge.factory.algorithm) if report.violated else {}
        if changed := [name for name, value in now.items() if value != self._shared.get(name)]:
            report.remarks.append(
                f"{', '.join(changed)} belongs to the class or its module and has changed, so "
                "what broke may come from an earlier run; make it in __init__ or start"
            )
        if self._cut_short:
            report.remarks.append(
                f"on {self._cut_short} of the instances the coin had too many branches, so claims "
                "about the distribution were checked on the first steps only"
            )
        return report


def _shared_state(kind: type) -> dict[str, str]:
    """The containers that the class's code keeps from one run to the next, as text."""
    return {name: repr(value) for name, value in inspect_class(kind).containers.items()}


def _badness(result: Result) -> Number | float:
    return result.ratio or result.alg or 0
