"""Writing a witness: an instance file with both solutions and costs, for anyone to check."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from arena.base.numbers import Number, ratio, text
from arena.base.options import as_json
from arena.engine.branches import Branches, Explorer
from arena.engine.distributions import FaultyRun, Samples, TooLarge
from arena.engine.evaluation import Result, events_of, opt
from arena.engine.expectation import SAMPLES
from arena.io.files import PathLike, write_json
from arena.model.events import Signal
from arena.model.solutions import Act

FORMAT = 1
MAX_BRANCHES = 300_000


@dataclass(frozen=True)
class Violation:
    """A claim that an instance breaks. `bound` is its formula, if it bounds the total cost."""

    claim: str
    message: str
    bound: str | None = None

    def to_json(self) -> dict[str, Any]:
        bound = {"bound": self.bound} if self.bound else {}
        return {"claim": self.claim, "message": self.message, **bound}


def save_witness(result: Result, path: PathLike) -> None:
    """Write a result as a file that `arena verify` checks."""
    write_json(witness_of(result), path)


def witness_of(
    result: Result, violation: Violation | None = None, rival: Result | None = None
) -> dict[str, Any]:
    """`rival` is another algorithm's run on the same instance."""
    cost, runs = _support(result)
    optimum = result.optimum or (opt(result.instance) if result.instance.problem.solve else None)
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
        witness |= {} if optimum.cost is not None else {"opt_exact": False}
        witness["ratio"] = None if cost is None else text(ratio(cost, optimum.upper))
    if result.fault:
        witness["fault"] = result.fault.to_json()
    if violation:
        witness["violation"] = violation.to_json()
    witness["alg_solution"] = _listed(result.solution)
    if optimum:
        witness["opt_solution"] = _listed(optimum.solution)
    if rival and cost is not None:
        theirs, their_runs = _support(rival)
        witness["versus"] = {
            "algorithm": rival.factory.name,
            "params": as_json(rival.factory.params),
            "alg": text(theirs),
            "exact": "alg_samples" not in their_runs,
            "ratio": None if theirs is None else text(ratio(cost, theirs)),
            "alg_solution": _listed(rival.solution),
            **their_runs,
        }
    return {**result.instance.to_json(), "witness": witness | runs}


def name_for(document: dict[str, Any]) -> str:
    return f"{document['problem']}-{hashlib.sha256(json.dumps(document).encode()).hexdigest()[:8]}"


def write_witness(document: dict[str, Any], path: PathLike | None) -> Path:
    """Without a path, it is named after its content, so it never writes over another finding."""
    path = Path(path or Path("witnesses", f"{name_for(document)}.json"))
    write_json(document, path)
    return path


def beside(path: Path | None, label: str) -> Path | None:
    """The name for a second witness. A device such as /dev/null takes both."""
    if path is None or (path.exists() and not path.is_file()):
        return path
    return path.with_name(f"{path.stem}.{label}{path.suffix}")


def _listed(acts: Any) -> list[dict[str, Any]]:
    return [Act.to_json(act) for act in acts]


def _support(result: Result) -> tuple[Number | None, dict[str, Any]]:
    """ALG as the witness can show it, and the runs behind it if one is not enough."""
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
