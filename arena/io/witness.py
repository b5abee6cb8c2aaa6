"""Write a witness: an instance file with both solutions and their costs, which anyone can check."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from arena.base.numbers import Number, ratio, text
from arena.base.options import as_json
from arena.engine.branches import Branches, Explorer
from arena.engine.distributions import FaultyRun, RecordedRuns, Samples, TooLarge
from arena.engine.evaluation import Result, events_of, opt
from arena.engine.expectation import SAMPLES
from arena.engine.worst_case import WorstGame
from arena.io.arguments import check_destination, check_result_to_save
from arena.io.files import PathLike, write_json
from arena.model.events import Signal
from arena.model.solutions import Act

FORMAT = 1
# With more branches than this, a witness holds sampled runs instead.
MAX_BRANCHES = 300_000


@dataclass(frozen=True)
class Violation:
    """How a claim fails on an instance.

    Attributes:
        claim: The claim's name. Your own bound is called "bound".
        message: What fails, with the numbers.
        bound: The claim's formula, if it is a bound on the total cost.

    Examples:
        >>> import arena
        >>> arena.fuzz("k-server", "lru", bound="OPT", k=2, examples=100).smallest.violation
        Violation(claim='bound', message='ALG = 2 exceeds OPT = 1', bound='OPT')
    """

    claim: str
    message: str
    bound: str | None = None

    def __str__(self) -> str:
        return f"{self.claim}: {self.message}"

    def to_json(self) -> dict[str, Any]:
        bound = {"bound": self.bound} if self.bound else {}
        return {"claim": self.claim, "message": self.message, **bound}


@runtime_checkable
class HasWitness(Protocol):
    """The outcome of a search, which knows what its witness holds besides the run."""

    def _witness(self) -> dict[str, Any]: ...


def save_witness(result: Result | WorstGame | HasWitness, path: PathLike) -> None:
    """Write a result as a witness, a file that `arena.verify` can check without the algorithm.

    A witness is an instance file that also holds the algorithm's actions, an offline solution,
    their costs and any fault. For a randomized algorithm it holds every branch of the coin with its
    probability, or sampled runs if there are too many branches. If the result has no optimum yet
    and the problem has one, it is computed first. `arena.load` reads the instance back.

    Args:
        result: The `Result` of a run. Also a `Finding`, whose violation is recorded; a `Report`,
            which stands for its smallest finding; an `Attack`, with its rival's run; a `Solution`,
            as its prefix and three rounds of its cycle; a `WorstGame`; or a `Training`.
        path: The file to write. Missing folders are created. An existing file is replaced
            atomically, so it stays intact if writing fails.

    Raises:
        InputError: If an argument is of the wrong kind, or the file cannot be written.

    Examples:
        >>> import arena, pathlib, tempfile
        >>> setting = {"metric": {"kind": "uniform", "n": 3}, "servers": [0, 1]}
        >>> instance = arena.Instance.from_json(
        ...     {"problem": "k-server", "setting": setting, "requests": [{"at": 2}, {"at": 0}]}
        ... )
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "witness.json")
        ...     arena.save_witness(arena.run(instance, "lru"), path)
        ...     arena.verify(path)[0].valid, arena.load(path) == [instance]
        (True, True)
    """
    if isinstance(result, WorstGame | HasWitness):
        check_destination("save_witness", "result", result, path)
    else:
        check_result_to_save(result, path)
    write_json(witness_of_outcome(result), path)


def witness_of_outcome(outcome: Result | WorstGame | HasWitness) -> dict[str, Any]:
    """Build the JSON of a witness from anything that `save_witness` takes."""
    if isinstance(outcome, HasWitness):
        return outcome._witness()
    return witness_of(outcome.result if isinstance(outcome, WorstGame) else outcome)


def witness_of(
    result: Result, violation: Violation | None = None, rival: Result | None = None
) -> dict[str, Any]:
    """Build the JSON of a witness. `rival` is another algorithm's run on the same instance."""
    cost, runs = _cost_with_evidence(result)
    optimum = result.optimum
    if optimum is None and result.instance.problem.solve:
        optimum = opt(result.instance)
    witness: dict[str, Any] = {
        "format": FORMAT,
        "algorithm": result.factory.name,
        "params": as_json(result.factory.params),
        "seed": result.seed,
        "adaptive": result.adaptive,
        "alg": text(cost),
        "exact": "alg_samples" not in runs,
    }
    if optimum:
        witness["opt"] = text(optimum.upper)
        if optimum.cost is None:
            witness["opt_exact"] = False
        witness["ratio"] = None if cost is None else text(ratio(cost, optimum.upper))
    if result.fault:
        witness["fault"] = result.fault.to_json()
    if violation:
        witness["violation"] = violation.to_json()
    witness["alg_solution"] = _listed(result.solution)
    if optimum:
        witness["opt_solution"] = _listed(optimum.solution)
    if rival and cost is not None:
        rival_cost, rival_runs = _cost_with_evidence(rival)
        witness["versus"] = {
            "algorithm": rival.factory.name,
            "params": as_json(rival.factory.params),
            "alg": text(rival_cost),
            "exact": "alg_samples" not in rival_runs,
            "ratio": None if rival_cost is None else text(ratio(cost, rival_cost)),
            "alg_solution": _listed(rival.solution),
            **rival_runs,
        }
    return {**result.instance.to_json(), "witness": witness | runs}


def name_for(document: dict[str, Any]) -> str:
    """Return a file name, without suffix, made of the problem and a hash of the witness."""
    return f"{document['problem']}-{hashlib.sha256(json.dumps(document).encode()).hexdigest()[:8]}"


def write_witness(document: dict[str, Any], path: PathLike | None) -> Path:
    """Write a witness, and return its path.

    The default path is derived from the content, so it never overwrites a different witness.
    """
    path = Path(path or Path("witnesses", f"{name_for(document)}.json"))
    write_json(document, path)
    return path


def beside(path: Path | None, label: str) -> Path | None:
    """Return the path for a second witness: `w.json` becomes `w.<label>.json`.

    None, or a device such as /dev/null, is returned unchanged.
    """
    if path is None or (path.exists() and not path.is_file()):
        return path
    return path.with_name(f"{path.stem}.{label}{path.suffix}")


def _listed(acts: Any) -> list[dict[str, Any]]:
    return [Act.to_json(act) for act in acts]


def _cost_with_evidence(result: Result) -> tuple[Number | None, dict[str, Any]]:
    """Return the cost that the witness can prove, and the JSON keys with the evidence for it.

    There are no such keys if a single run shows the cost. For an expected cost, the evidence is
    every branch of the coin if possible, and otherwise sampled runs.
    """
    if isinstance(result.samples, RecordedRuns):
        return result.alg, {"alg_samples": [_listed(game.acts) for game in result.samples.games]}
    if result.fault or result.adaptive or not result.randomized:
        return result.alg, {}
    if result.exact:
        try:
            return result.alg, {"alg_branches": _branches(result)}
        except (TooLarge, FaultyRun):
            pass
    seed = result.samples.seed if result.samples else result.seed
    count = len(result.samples.games) if result.samples else SAMPLES
    samples = Samples(result.factory, result.instance.setting, seed, count, record=True)
    for event in events_of(result.instance):
        samples.step(event)
    return samples.cost, {"alg_samples": [_listed(game.acts) for game in samples.games]}


def _branches(result: Result) -> list[list[dict[str, Any]]]:
    """For each event, the transitions from the states before it to the states after it."""
    explorer = Explorer(result.factory, result.instance.setting)
    runs = Branches(explorer)
    layers = []
    arrivals = 0
    total = 0
    for event in events_of(result.instance):
        before = list(runs.mass)
        runs.step(event)
        number = {state: index for index, state in enumerate(runs.mass)}
        layer = []
        for index, state in enumerate(before):
            for target, _, probability, branch in explorer.table.transitions(state, event):
                acts = _listed(act._replace(after=act.after + arrivals) for act in branch.acts)
                layer.append(
                    {"from": index, "to": number[target], "p": text(probability), "acts": acts}
                )
        layers.append(layer)
        if not isinstance(event, Signal):
            arrivals += 1
        total += len(layer)
        if total > MAX_BRANCHES:
            raise TooLarge
    return layers
