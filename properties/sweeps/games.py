"""One cell of a sweep: an algorithm against a scripted adversary, the search or the fuzzer."""

from collections.abc import Mapping, Sequence
from typing import Any

from adversaries.match import drive, start_match
from adversaries.search.budget import Budget
from adversaries.search.objective import Objective
from adversaries.search.runner import run_attack
from adversaries.search.scope import Scope
from adversaries.search.state import SearchState
from arena.base.errors import InputError
from arena.base.numbers import text
from arena.base.options import as_json
from arena.engine.evaluation import Result
from arena.engine.expectation import SAMPLES
from arena.engine.factory import load_algorithm
from arena.io.witness import Violation, witness_of
from arena.model.instance import Instance
from arena.reports.text import brief
from properties.fuzzing.judge import Judge
from properties.fuzzing.runner import no_caches, run_campaign

Named = tuple[str, Mapping[str, Any]]


def label(named: Named) -> str:
    name, params = named
    return " ".join([name, *(f"{key}={brief(value)}" for key, value in as_json(params).items())])


def game(
    problem: str,
    algorithm: Named,
    adversary: Named,
    options: Mapping[str, Any],
    seed: int,
    share: tuple[Any, Any] | None,
    bound: str | None,
    size: str | None,
    code: str = "",
    start: Sequence[Any] = (),
    search: bool = True,
) -> dict[str, Any]:
    """The record of `arena run` with the cell's coordinates and a witness, or a `refusal`.

    Without `search`, only the instances to `start` from are tried.
    """
    cell = {
        "kind": "game",
        "problem": problem,
        "algorithm": label(algorithm),
        "adversary": label(adversary),
        "options": as_json({key: value for key, value in options.items() if key != "setting"}),
        "size": size,
        "seed": seed,
        "code": code,
    }
    options, given = {**options, **adversary[1]}, [Instance.from_json(each) for each in start]
    judge = Judge(load_algorithm(problem, *algorithm), bound=bound, seed=seed)
    try:
        if adversary[0] == "fuzz":
            budget = Budget(*share or ()) if search else None
            result, violation, tried = _fuzzed(judge, options, budget, given)
            results = [result]
        else:
            results, tried = _played(judge, adversary[0], options, share, given, search)
            result, violation = results[0], None
    except InputError as refusal:
        return cell | {"refusal": str(refusal)}
    verdicts = list(map(judge.bounds_on, results))
    limit, finding = next((verdict for verdict in verdicts if verdict[1]), verdicts[0])
    if finding and not violation:
        result, violation = finding.result, finding.violation
    outcome = {"bound": text(limit), "violated": violation and violation.claim, "tried": tried}
    return result.to_json() | cell | outcome | {"witness": witness_of(result, violation)}


def _fuzzed(
    judge: Judge, options: Mapping[str, Any], budget: Budget | None, start: list[Instance]
) -> tuple[Result, Violation | None, int]:
    with no_caches():
        report = run_campaign(judge, Scope.of(judge.factory, options), budget, start=start)
    if report.interrupted:
        raise KeyboardInterrupt
    if report.worst:
        return report.worst.result, report.worst.violation, report.instances
    assert report.most_expensive
    return report.most_expensive, None, report.instances


def _played(
    judge: Judge,
    adversary: str,
    options: Mapping[str, Any],
    share: tuple[Any, Any] | None,
    start: list[Instance],
    explore: bool,
) -> tuple[list[Result], int]:
    """The first result goes in the table, unless another one breaks a bound."""
    factory, seed = judge.factory, judge.seed
    if share is None:
        opponent, episode = start_match(factory, adversary, options, seed, False, SAMPLES)
        drive(opponent, episode)
        return [episode.result()], 1
    budget = Budget(*share) if explore else Budget(None, len(start))
    search = SearchState(Objective(factory, seed=seed), Scope.of(factory, options), budget, seed)
    found = run_attack(search, start, explore=explore)
    if found.interrupted:
        raise KeyboardInterrupt
    # An infinite ratio is mostly an additive constant, and would hide how the ratio grows.
    return [each.result for each in (found.finite, found) if each], found.evaluations
