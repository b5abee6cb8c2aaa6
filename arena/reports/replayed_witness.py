"""Verify a witness and replay its solutions, in preparation for drawing it."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import Number, pretty, ratio
from arena.io.verification import Verification, verify_document
from arena.model.bounds import Bound
from arena.model.instance import Instance
from arena.model.solutions import Act
from arena.reports.ledger import Ledger, ledger_of
from arena.reports.text import brief

_STATED = "Stated, and not checked here"


class Run(NamedTuple):
    """One solution of a witness.

    Attributes:
        role: "ALG", "rival" or "OPT".
        name: The algorithm with its parameters, or "offline".
        ledger: The solution's actions and their costs.
        mean: For a randomized algorithm, its expected cost. The ledger is then one run of many.
        sampled: Whether `mean` is an average of sampled runs, and so not exact.
    """

    role: str
    name: str
    ledger: Ledger
    mean: Number | None = None
    sampled: bool = False

    @property
    def cost(self) -> Number:
        return self.ledger.total if self.mean is None else self.mean

    @property
    def heading(self) -> str:
        return self.role if self.mean is None else f"{self.role}, one run"


@dataclass(frozen=True)
class ReplayedWitness:
    """A valid witness with its solutions replayed.

    Attributes:
        instance: The instance.
        witness: The JSON under the file's key "witness".
        verdict: What `arena.verify` checked.
        runs: ALG, then the rival and OPT if there are any.
        bound: The highest cost that the violated bound allows, if a bound is violated.
        note: The file's note as text, if it has one.
    """

    instance: Instance
    witness: dict[str, Any]
    verdict: Verification
    runs: list[Run]
    bound: Number | None
    note: str | None

    @property
    def title(self) -> str:
        count = len(self.instance.requests)
        requests = "1 request" if count == 1 else f"{count:,} requests"
        names = " versus ".join(run.name for run in self.runs if run.role != "OPT")
        return f"{self.instance.problem.name}, {requests}: {names}"

    @property
    def badness(self) -> tuple[bool, Number | float]:
        """A sort key: faults are the worst, then violations, and then the ratio or cost decides."""
        alg, *others = self.runs
        if "fault" in self.witness:
            return True, math.inf
        score = ratio(alg.cost, others[0].cost) if others else alg.cost
        return "violation" in self.witness, score

    def lines(self) -> list[str]:
        """Return a summary: a line of costs and ratios, then any fault, violation and caveats."""
        alg, *others = self.runs
        fault = self.witness.get("fault")
        parts = [] if fault else [_describe_cost(alg)]
        for run in others:
            parts.append(_describe_cost(run))
            if not fault:
                parts.append(f"ALG / {run.role} {pretty(ratio(alg.cost, run.cost))}")
        lines = ["; ".join(parts)] if parts else []
        violation = self.witness.get("violation")
        if self.verdict.statement:
            lines.append(f"{'Fault' if fault else 'Violated'}: {brief(self.verdict.statement)}")
        elif fault:
            lines.append(f"{_STATED}: {fault['kind']}: {brief(fault.get('cause', ''))}")
        elif violation:
            claim, message = (brief(violation.get(key, "")) for key in ("claim", "message"))
            lines.append(f"{_STATED}: {claim}: {message}")
        if any(run.sampled for run in self.runs):
            lines.append("That the samples are fair is not checked.")
        if self.witness.get("opt_exact") is False:
            lines.append("OPT was not solved exactly. This is the best offline solution found.")
        if self.witness.get("adaptive") is True:
            lines.append("This is one run against an adaptive adversary.")
        return lines


def _describe_cost(run: Run) -> str:
    text = f"{run.role} {pretty(run.cost)}"
    if run.mean is None:
        return text
    return f"{text} on average in samples" if run.sampled else f"{text} expected"


def acts_of(solution: Any) -> list[Act]:
    """Read a solution from its JSON."""
    return [Act.read(act) for act in Field(solution).items()]


def replay_witness(document: Any) -> ReplayedWitness:
    """Replay the witness in a parsed JSON document. Raise InputError if it is not valid."""
    verdict = verify_document(document)
    if not verdict.valid:
        raise InputError(f"the witness is not valid, so it is not drawn: {verdict.reason}")
    instance, witness = Instance.from_json(document), document["witness"]
    # With a fault, only the two solutions were verified, so the other keys cannot be trusted.
    faultless = "fault" not in witness

    def online(role: str, data: dict[str, Any]) -> Run:
        name = brief(data.get("algorithm", "unnamed"))
        if data.get("params"):
            name += f" ({brief(data['params'])})"
        ledger = ledger_of(instance, acts_of(data["alg_solution"]), data.get("fault"))
        sampled = "alg_samples" in data
        randomized = faultless and (sampled or "alg_branches" in data)
        mean = Field(data["alg"]).number() if randomized else None
        return Run(role, name, ledger, mean, sampled)

    runs, opt, bound = [online("ALG", witness)], None, None
    if faultless and "versus" in witness:
        runs.append(online("rival", witness["versus"]))
    if instance.problem.solve:
        runs.append(Run("OPT", "offline", ledger_of(instance, acts_of(witness["opt_solution"]))))
        opt = runs[-1].cost
    if faultless and "bound" in witness.get("violation", ()):
        bound = Bound(witness["violation"]["bound"], instance.problem).limit(instance, opt)
    note = brief(document["note"]) if "note" in document else None
    return ReplayedWitness(instance, witness, verdict, runs, bound, note)
