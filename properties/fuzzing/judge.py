"""Checking an algorithm's claims on one instance."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain
from typing import Any

from adversaries.search.objective import Objective
from arena.base.display import Displayed, short_repr
from arena.base.errors import InputError, quote, unknown
from arena.base.intervals import Undefined
from arena.base.numbers import ONE, Number, ratio
from arena.base.origins import SIBLINGS, origin_of_module
from arena.base.siblings import public_name
from arena.engine.distributions import (
    FaultyRun,
    RecordedRuns,
    Samples,
    confident_lower_bound,
    expected_lower_bound,
)
from arena.engine.evaluation import (
    HASH_SEED_ADVICE,
    Result,
    depends_on_hash_seed,
    events_of,
    play_once,
    repeats,
)
from arena.engine.factory import AlgorithmFactory
from arena.io.witness import Violation, witness_of
from arena.model import registry
from arena.model.bounds import Bound
from arena.model.instance import Instance
from properties.claims.claim import AtMost, Claim, no_facts
from properties.claims.evidence import Evidence, NoTrace
from properties.claims.general import FEASIBLE
from properties.fuzzing.rounding import rounding_error

USER_BOUND = "bound"
# The ending of a claim's name when only the rounding of floats breaks it.
BY_ROUNDING = "-by-rounding"
# The runs that must confirm a violation by a sampled cost, and those for a very clear one.
FRESH_SAMPLES, _FEW_SAMPLES = 2000, 200
# A guess from the first samples may be off by this factor.
_SAFETY = Number(21, 20)

# A run that exceeds a bound must repeat this often.
_REPEATS = 2
_NO_EVENTS = ", which the code does not emit with view.trace"
FALLS = "it falls as OPT rises, so no offline solution can show that it is exceeded"

_parsed = lru_cache(maxsize=256)(Bound)


class NotJudged(Exception):
    """A run exceeds a bound, but that is no evidence against it. The message says why."""


@dataclass(frozen=True, repr=False)
class Finding(Displayed):
    """A counterexample to one claim. `str(finding)` shows the run step by step.

    Attributes:
        violation: The name of the claim, and a message that says how it fails.
        result: The algorithm's run on the counterexample.
        excess: For an inequality, its left side over its right side. Otherwise 1.

    Examples:
        >>> import arena
        >>> finding = arena.fuzz("k-server", "lru", bound="OPT", k=2, examples=100).smallest
        >>> finding
        <Finding claim='bound' message='ALG = 2 exceeds OPT = 1' requests=2>
        >>> print(finding.excess)
        2
    """

    violation: Violation
    result: Result
    excess: Number | float = ONE

    @property
    def instance(self) -> Instance:
        """The input that breaks the claim."""
        return self.result.instance

    def __repr__(self) -> str:
        return short_repr(
            self,
            claim=self.violation.claim,
            message=self.violation.message,
            requests=len(self.instance.requests),
        )

    def _display(self) -> list[Any]:
        return [f"{self.violation.claim}: {self.violation.message}", self.result]

    def _witness(self) -> dict[str, Any]:
        return witness_of(self.result, self.violation)


@dataclass(frozen=True)
class Verdict:
    """The outcome of checking the claims on one instance."""

    result: Result
    findings: list[Finding]
    score: Number | float  # What steers the search: the cost over the user's bound, or over OPT.
    bound_undefined: str | None  # Why the user's bound has no value here.
    cut_short: bool  # Claims about the distribution saw only the first steps.
    # For each claim with inequalities, the largest ratio of left to right side. 1 is tight.
    tightness: dict[str, float]
    applied: list[str]  # The claims that said something about this instance.
    skipped: dict[str, str]  # For each claim that could not be checked here, the reason.
    unjudged: list[str]  # Those of them that are bounds, and that the run exceeds.


def claims_for(factory: AlgorithmFactory, held_to: str | None) -> list[Claim]:
    """The general claims, those of the algorithm, and those of the algorithm `held_to`."""
    problem = factory.problem.name
    known = registry.entries("algorithms", problem)
    if held_to is not None and held_to not in known:
        raise InputError(unknown(f"{problem} algorithm to take the claims of", held_to, known))
    kind = factory.algorithm
    path = f"{public_name(kind.__module__)}:{kind.__name__}"
    is_users = origin_of_module(kind.__module__) == "user" and path.split(".")[0] in SIBLINGS
    own = [name for name, entry in known.items() if entry.value == path and not is_users]
    names = {held_to, *own}
    claims = chain(*map(registry.load, registry.entries("claims", problem).values()))
    return [claim for claim in claims if not claim.algorithms or names & set(claim.algorithms)]


class Judge:
    """Checks one algorithm against its claims and the user's bound."""

    def __init__(
        self,
        factory: AlgorithmFactory,
        *,
        bound: str | None = None,
        claims: str | None = None,
        seed: int = 0,
    ) -> None:
        self.factory = factory
        self.seed = seed
        self.bound = bound
        self.held_to = claims
        known = claims_for(factory, claims)
        self.claims = [claim for claim in known if claim.status != "refuted"]
        self.refuted = [claim for claim in known if claim.status == "refuted"]
        if bound is not None:
            if not isinstance(bound, str):
                raise InputError(
                    f'a bound is a formula as text, such as "2*OPT", not {quote(bound)}'
                )
            _parsed(bound, factory.problem)
            mine = Claim(USER_BOUND, f"ALG <= {bound}", "the user", "conjectured", bound=bound)
            self.claims.insert(0, mine)

    def objective(self) -> Objective:
        """What the search should climb: the cost over the user's bound, or else over OPT."""
        limit = None if self.bound is None else _parsed(self.bound, self.factory.problem).limit
        return Objective(self.factory, limit=limit, seed=self.seed)

    def rule(self, instance: Instance, *, only: str | None = None) -> Verdict:
        """Check every claim, or `only` one. After a fault, nothing else is checked."""
        evidence = Evidence(instance, self.factory, self.seed)
        result = evidence.result
        claims = [
            claim for claim in self.claims if only in (None, claim.name, claim.name + BY_ROUNDING)
        ] + [claim for claim in self.refuted if claim.name == only]
        findings: list[Finding] = []
        tightness: dict[str, float] = {}
        applied = []
        skipped, unjudged = {}, []
        undefined = None
        if result.fault:
            claims = [FEASIBLE]
        for claim in claims:
            try:
                checked = _check(claim, evidence, tightness)
            except Undefined as cause:
                if claim.name == USER_BOUND:
                    undefined = str(cause)
                continue
            except NoTrace as events:
                skipped[claim.name] = f"it needs the trace events {events}".strip() + _NO_EVENTS
                continue
            except NotJudged as cause:
                skipped[claim.name] = str(cause)
                unjudged.append(claim.name)
                continue
            if checked is not None:
                applied.append(claim.name)
                findings += checked
        score: Number | float = result.ratio or result.alg or 0
        if self.bound is not None and result.alg is not None and not undefined:
            score = _over(result.alg, _limit(self.bound, result))
        return Verdict(
            result,
            findings,
            score,
            undefined,
            evidence.cut_short,
            tightness,
            applied,
            skipped,
            unjudged,
        )

    def bounds_on(self, result: Result) -> tuple[Number | None, Finding | None]:
        """The tightest claimed bound on this result's cost, and the first bound that it breaks."""
        claims = [claim for claim in self.claims if claim.bound is not None]
        if result.fault or not claims:
            return None, None
        evidence = Evidence(result.instance, self.factory, result.seed, result)
        limits = []
        findings: list[Finding] = []
        for claim in claims:
            try:
                if claim.applies(evidence):
                    bound = _formula(claim, evidence)
                    limits.append(_limit(bound, result))
                    findings += _bound_findings(claim.name, bound, limits[-1], result)
            except (Undefined, NoTrace, NotJudged) as cause:
                if claim.name == USER_BOUND:
                    raise InputError(f"the bound cannot be judged here: {cause}") from None
        return min(limits, default=None), next(iter(findings), None)


def _formula(claim: Claim, evidence: Evidence) -> str:
    return claim.bound(evidence) if callable(claim.bound) else str(claim.bound)


def _over(value: Number | int, limit: Number | int) -> Number | float:
    return ratio(Number(value), Number(max(limit, 0)))


def _limit(bound: str, result: Result) -> Number:
    # Where OPT is known only as an interval, its upper end can cause no false accusation.
    best = result.optimum.upper if result.optimum else None
    return _parsed(bound, result.instance.problem).limit(result.instance, best)


def _check(claim: Claim, evidence: Evidence, tightness: dict[str, float]) -> list[Finding] | None:
    """The ways in which a claim fails, or None if it says nothing about this instance."""

    def note(value: Number | int, limit: Number | int) -> None:
        if value > 0:
            share = float(min(_over(value, limit), 1e9))
            tightness[claim.name] = max(share, tightness.get(claim.name, 0))

    if not claim.applies(evidence):
        return None
    findings: list[Finding] = []
    # A claim without facts is a bound, or is the comparison with OPT that every evaluation makes.
    said_something = claim.facts is no_facts and evidence.result.optimum is not None
    if claim.bound is not None:
        said_something = True
        bound = _formula(claim, evidence)
        limit = _limit(bound, evidence.result)
        note(evidence.result.alg or 0, limit)
        findings += _bound_findings(claim.name, bound, limit, evidence.result)
    for fact in claim.facts(evidence):
        said_something = True
        if isinstance(fact, AtMost):
            note(fact.value, fact.limit)
        if not fact.holds:
            excess = _over(fact.value, fact.limit) if isinstance(fact, AtMost) else ONE
            findings.append(Finding(Violation(claim.name, fact.failure), evidence.result, excess))
            break
    return findings if said_something else None


def _bound_findings(name: str, source: str, limit: Number, result: Result) -> Iterator[Finding]:
    """Yield the violation of a bound, if there is one. Raise `NotJudged` if that is unclear."""
    if result.alg is None or result.alg <= limit:
        return
    _check_repeats(result)
    cost, runs = result.alg, None
    if result.samples:
        if (runs := _runs_needed(result.samples, limit)) is None:
            return
        # The search chose this instance for its samples, so only fresh samples are unbiased.
        setting = result.instance.setting
        fresh = Samples(result.factory, setting, f"fresh {result.seed}", runs)
        try:
            for event in events_of(result.instance):
                fresh.step(event)
        except FaultyRun as broken:
            yield Finding(Violation(FEASIBLE.name, str(broken.fault)), with_fault(result, broken))
            return
        cost = confident_lower_bound([game.cost for game in fresh.games])
        if cost <= limit:
            return
        result = replace(result, alg=fresh.cost, samples=fresh)
    bound = _parsed(source, result.instance.problem)
    if bound.falls(result.instance, result.optimum.upper if result.optimum else None, cost):
        raise NotJudged(FALLS)
    message = bound.describe_excess(cost, limit, runs)
    if cost - limit <= rounding_error(result):
        # This gets a name of its own, so that it cannot hide a violation with another cause.
        name, message = name + BY_ROUNDING, f"{message}, but only by the rounding of its floats"
    yield Finding(Violation(name, message, source), result, _over(cost, limit))


def _runs_needed(samples: Samples, limit: Number) -> int | None:
    """How many fresh runs should show that the cost exceeds `limit`, or None if too many."""
    costs = [game.cost for game in samples.games]
    if expected_lower_bound(costs, _FEW_SAMPLES) > limit * _SAFETY:
        return _FEW_SAMPLES
    return FRESH_SAMPLES if expected_lower_bound(costs, FRESH_SAMPLES) * _SAFETY > limit else None


def _check_repeats(result: Result) -> None:
    """One unlucky run says nothing about the expected cost."""
    if not all(repeats(result) for _ in range(_REPEATS)):
        raise NotJudged(f"its runs do not repeat; {result.factory.advice}")
    if isinstance(result.samples, RecordedRuns) or depends_on_hash_seed(result):
        raise NotJudged(HASH_SEED_ADVICE)


def with_fault(result: Result, broken: FaultyRun) -> Result:
    """The result, with the faulty run in place of its own."""
    game = play_once(result.instance, result.factory, broken.coin)
    return replace(result, game=game, alg=None, fault=game.fault or broken.fault, samples=None)
