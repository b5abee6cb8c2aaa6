"""The fuzzer: it tries instances on a judge, and keeps the smallest and worst violations."""

import tempfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from adversaries.search.budget import Budget
from adversaries.search.scope import Scope
from adversaries.search.simplify import complexity, simplify
from arena.base.errors import InputError, Unsupported
from arena.base.numbers import Number
from arena.engine.evaluation import Result
from arena.engine.factory import AlgorithmSpec, enter
from arena.model.instance import Instance
from properties.claims.general import FEASIBLE
from properties.fuzzing.frontier import Frontier
from properties.fuzzing.judge import Finding, Judge, Ruling

# Simplifying a violation comes on top of the budget, within these limits.
_SIMPLIFY_TRIES = 600
_SIMPLIFY_SECONDS = 2


@dataclass
class Report:
    """`violations` maps each broken claim to its smallest and its worst counterexample."""

    claims: list[str]
    instances: int = 0
    violations: dict[str, tuple[Finding, Finding]] = field(default_factory=dict)
    # The highest ratio seen, or the highest cost where there is no OPT.
    dearest: Result | None = None
    interrupted: bool = False
    remarks: list[str] = field(default_factory=list)

    @property
    def violated(self) -> bool:
        return bool(self.violations)

    @property
    def smallest(self) -> Finding | None:
        """For the first broken claim: feasibility, then the user's bound, then the others."""
        return self._first()[0]

    @property
    def worst(self) -> Finding | None:
        return self._first()[1]

    def notable(self) -> list[Instance]:
        """The instances that this report rests on."""
        findings = (finding for pair in self.violations.values() for finding in pair)
        return [each.instance for each in (*findings, self.dearest) if each]

    def _first(self) -> tuple[Finding | None, Finding | None]:
        broken = (
            self.violations.get(name) for name in (FEASIBLE.name, *self.claims, *self.violations)
        )
        return next(filter(None, broken), (None, None))


class Hung(BaseException):
    """The algorithm hung, which ends the campaign from any depth."""


class Campaign:
    """The books of one call of `fuzz`. Whatever proposes instances hands them to `examine`."""

    def __init__(
        self, judge: Judge, scope: Scope, budget: Budget, progress: Callable[[float, Report], None]
    ) -> None:
        self.judge, self.scope, self.budget, self._progress = judge, scope, budget, progress
        self.report = Report([claim.name for claim in judge.claims])
        self.stream = str(judge.seed)
        self.refusal: Unsupported | None = None
        self._seen: dict[Instance, tuple[float, list[str]]] = {}
        self._undefined: list[str] = []
        self._cut_short = 0
        self._shared = _class_state(judge.entrant.algorithm)
        self.frontier = Frontier()

    def examine(self, instance: Instance) -> tuple[float, list[str]]:
        """A score to climb, and the claims that the instance breaks."""
        if instance not in self._seen:
            try:
                ruling = self.judge.rule(instance)
            except Unsupported as refusal:
                self.refusal = refusal
                return 0, []
            self.report.instances += 1
            self._keep(ruling)
            if ruling.result.hung:
                self.report.violations[FEASIBLE.name] = ruling.findings[0], ruling.findings[0]
                raise Hung
            self.frontier.add(ruling)
            self._cut_short += ruling.cut_short
            if ruling.bound_undefined:
                self._undefined.append(ruling.bound_undefined)
            broken = [finding.violation.claim for finding in ruling.findings]
            self._seen[instance] = float(min(ruling.score, 1e9)), broken
        self._progress(self.budget.spent, self.report)
        return self._seen[instance]

    def _keep(self, ruling: Ruling) -> None:
        report, result = self.report, ruling.result
        if result.advice and not report.remarks:
            report.remarks.append(result.advice)
        if result.alg is not None and (
            not report.dearest or _price(result) > _price(report.dearest)
        ):
            report.dearest = result
        for new in ruling.findings:
            smallest, worst = report.violations.get(new.violation.claim, (new, new))
            if len(new.instance.requests) <= len(smallest.instance.requests):
                smallest = min(smallest, new, key=lambda finding: complexity(finding.instance))
            if new.excess >= worst.excess:
                worst = min(worst, new, key=lambda f: (-f.excess, complexity(f.instance)))
            report.violations[new.violation.claim] = smallest, worst

    def simplify(self, finding: Finding, *, as_bad: bool) -> None:
        """Look for simpler instances that break the same claim. The books keep the best."""
        claim = finding.violation.claim

        def keeps(instance: Instance) -> bool:
            ruling = self.judge.rule(instance, only=claim)
            if ruling.result.hung:
                return False
            self._keep(ruling)
            same = [new for new in ruling.findings if new.violation.claim == claim]
            return any(not as_bad or new.excess >= finding.excess for new in same)

        budget = self.budget.extra(_SIMPLIFY_SECONDS, _SIMPLIFY_TRIES)
        simplify(finding.instance, keeps, self.scope, budget)

    def close(self) -> Report:
        report, undefined = self.report, self._undefined
        if not report.instances and not report.interrupted:
            raise InputError(f"no instance could be tried: {self.refusal or 'the time ran out'}")
        if undefined and len(undefined) == report.instances:
            raise InputError(f"the bound has no value on any instance: {undefined[-1]}")
        if undefined:
            report.remarks.append(
                f"the bound has no value on {len(undefined)} of the instances: {undefined[-1]}"
            )
        now = _class_state(self.judge.entrant.algorithm) if report.violated else {}
        if changed := [name for name, value in now.items() if value != self._shared.get(name)]:
            report.remarks.append(
                f"{', '.join(changed)} belongs to the class and has changed, so what broke may "
                "come from an earlier run; make it in __init__ or start"
            )
        if self._cut_short:
            report.remarks.append(
                f"on {self._cut_short} of the instances the coin had too many branches, so claims "
                "about the distribution were checked on the first steps only"
            )
        return report


def _class_state(kind: type) -> dict[str, str]:
    """The containers that all of a class's objects share, as text."""
    values = ((name, getattr(kind, name, None)) for name in dir(kind) if not name.startswith("__"))
    return {name: repr(v) for name, v in values if isinstance(v, list | dict | set | deque)}


def _price(result: Result) -> Number | float:
    return result.ratio or result.alg or 0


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
    judge = Judge(enter(problem, algorithm, params), bound=bound, claims=claims, seed=seed)
    report = run_campaign(
        judge, Scope.of(judge.entrant, options), Budget(seconds, examples, called="examples")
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
