"""Plays one game of a sweep: an algorithm against a scripted adversary, `attack` or `fuzz`."""

from collections.abc import Mapping, Sequence
from typing import Any

from adversaries.match import drive, start_match
from adversaries.search.budget import Budget
from adversaries.search.objective import Objective
from adversaries.search.runner import Drafts, run_attack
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
from arena.workers.partial import offer_partial
from properties.fuzzing.judge import Judge
from properties.fuzzing.report import Drafts as FuzzDrafts
from properties.fuzzing.report import Report
from properties.fuzzing.runner import no_caches, run_campaign
from properties.sweeps.carrying import carried_over

# The name of an algorithm or adversary, with its parameters.
Named = tuple[str, Mapping[str, Any]]


def label(named: Named) -> str:
    """Return the name followed by its parameters, such as `preemptive literal=True`."""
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
    previous: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """Play one cell of the grid, and check the result against the algorithm's bounds.

    Stored campaigns refer to this function and to its parameters by name.

    Args:
        problem: The name of the problem.
        algorithm: The algorithm's name and parameters.
        adversary: The name and options of a scripted adversary, or of `attack` or `fuzz`.
        options: This cell's value on each axis of the grid, and the fixed `setting`, if any.
        seed: The random seed.
        share: The budget of a search, as (seconds, evaluations). None for a scripted adversary.
        bound: A bound to check in addition to those that are claimed for the algorithm.
        size: The option against which the growth of the ratio is fitted.
        code: Identifies the version of the code that plays the game.
        start: Instances, as JSON, that a search tries first.
        search: If false, only the instances in `start` are tried.
        previous: For each axis along which a search is chained, the instance of the cell before
            this one, as JSON. The search starts from it if it can be carried over.

    Returns:
        The JSON record of `arena run`, with the cell's coordinates and a witness added. If the
        game cannot be played, only the coordinates, and the reason under the key `refusal`.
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
    adversary_name, adversary_options = adversary
    options = {**options, **adversary_options}
    instances = [Instance.from_json(each) for each in start]
    judge = Judge(load_algorithm(problem, *algorithm), bound=bound, seed=seed)
    try:
        if previous:
            instances += carried_over(previous, Scope.of(judge.factory, options), seed)
        if adversary_name == "fuzz":
            budget = Budget(*(share or ())) if search else None
            result, violation, tried = _fuzz(judge, options, budget, instances)
            results = [result]
        else:
            results, tried = _play_or_attack(
                judge, adversary_name, options, share, instances, search
            )
            result, violation = results[0], None
        # A verdict is (limit, finding). Report the first result that violates a bound, if any does.
        verdicts = list(map(judge.bounds_on, results))
    except InputError as refusal:
        return cell | {"refusal": str(refusal)}
    limit, finding = next((verdict for verdict in verdicts if verdict[1]), verdicts[0])
    if finding and not violation:
        result, violation = finding.result, finding.violation
    violated = violation.claim if violation else None
    outcome = {"bound": text(limit), "violated": violated, "tried": tried}
    return result.to_json() | cell | outcome | {"witness": witness_of(result, violation)}


def _fuzz(
    judge: Judge, options: Mapping[str, Any], budget: Budget | None, start: list[Instance]
) -> tuple[Result, Violation | None, int]:
    """Run the fuzzer. Return its worst result, any violation, and how many instances it tried."""
    drafts = FuzzDrafts()

    def progress(spent: float, report: Report) -> None:
        offer_partial(lambda: drafts.of(report))

    with no_caches():
        report = run_campaign(
            judge, Scope.of(judge.factory, options), budget, progress=progress, start=start
        )
    if report.interrupted:
        offer_partial(lambda: drafts.of(report), now=True)
        raise KeyboardInterrupt
    if report.worst:
        return report.worst.result, report.worst.violation, report.instances
    assert report.most_expensive
    return report.most_expensive, None, report.instances


def _play_or_attack(
    judge: Judge,
    adversary: str,
    options: Mapping[str, Any],
    share: tuple[Any, Any] | None,
    start: list[Instance],
    explore: bool,
) -> tuple[list[Result], int]:
    """Play a scripted adversary, or run `attack` if `share` gives a budget.

    Return the candidate results, and how many instances were tried. The first result goes in the
    league table, unless only a later one violates a bound.
    """
    factory, seed = judge.factory, judge.seed
    if share is None:
        opponent, episode = start_match(factory, adversary, options, seed, False, SAMPLES)
        drive(opponent, episode)
        return [episode.result()], 1
    budget = Budget(*share) if explore else Budget(None, len(start))
    search = SearchState(Objective(factory, seed=seed), Scope.of(factory, options), budget, seed)
    drafts = Drafts(search.objective)
    search.watch = lambda search: offer_partial(lambda: drafts.of_best(search))
    found = run_attack(search, start, explore=explore)
    if found.interrupted:
        offer_partial(found._witness, now=True)
        raise KeyboardInterrupt
    # The worst finite ratio comes first. An infinite one is usually due to an additive constant
    # where OPT is 0, and would hide how the ratio grows.
    return [each.result for each in (found.finite, found) if each], found.evaluations
