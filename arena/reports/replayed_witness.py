"""A witness, checked and replayed, as the pictures need it."""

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


class Run(NamedTuple):
    """One solution. `mean` is the cost over the coin, where the solution is one run of many."""

    role: str
    name: str
    ledger: Ledger
    mean: Number | None = None
    sampled: bool = False

    @property
    def cost(self) -> Number:
        return self.ledger.total if self.mean is None else self.mean

    @property
    def head(self) -> str:
        return self.role + ", one run" * (self.mean is not None)


@dataclass(frozen=True)
class ReplayedWitness:
    """The first of the `runs` is ALG. `bound` is the most that a violated bound allows."""

    instance: Instance
    witness: dict[str, Any]
    verdict: Verification
    runs: list[Run]
    bound: Number | None
    note: str | None

    @property
    def title(self) -> str:
        count = len(self.instance.requests)
        requests = f"{count:,} request" + "s" * (count != 1)
        names = " versus ".join(run.name for run in self.runs if run.role != "OPT")
        return f"{self.instance.problem.name}, {requests}: {names}"

    @property
    def badness(self) -> tuple[bool, Number | float]:
        alg, *others = self.runs
        if "fault" in self.witness:
            return True, math.inf
        return "violation" in self.witness, ratio(alg.cost, others[0].cost) if others else alg.cost

    def lines(self) -> list[str]:
        """The figures, and then what went wrong."""
        (alg, *others), fault = self.runs, self.witness.get("fault")
        parts = [] if fault else [_figure(alg)]
        for run in others:
            parts.append(_figure(run))
            if not fault:
                parts.append(f"ALG / {run.role} {pretty(ratio(alg.cost, run.cost))}")
        lines = ["; ".join(parts)] * bool(parts)
        if fault:
            lines.append(f"Fault: {fault['kind']}: {brief(fault.get('cause', ''))}")
        elif violation := self.witness.get("violation"):
            lead = "Violated" if "bound" in violation else "Stated, and not checked here"
            claim, message = (brief(violation.get(key, "")) for key in ("claim", "message"))
            lines.append(f"{lead}: {claim}: {message}")
        if self.witness.get("opt_exact") is False:
            lines.append("OPT was not solved exactly. This is the best offline solution found.")
        if self.witness.get("adaptive") is True:
            lines.append("This is one run against an adaptive adversary.")
        return lines


def _figure(run: Run) -> str:
    kind = "" if run.mean is None else " on average in samples" if run.sampled else " expected"
    return f"{run.role} {pretty(run.cost)}{kind}"


def acts_of(solution: Any) -> list[Act]:
    return [Act.read(act) for act in Field(solution).items()]


def replay_witness(document: Any) -> ReplayedWitness:
    """Raises InputError unless the witness verifies."""
    verdict = verify_document(document)
    if not verdict.valid:
        raise InputError(f"the witness is not valid, so it is not drawn: {verdict.reason}")
    instance, witness = Instance.from_json(document), document["witness"]
    # After a fault the referee has checked nothing but the two solutions.
    sound = "fault" not in witness

    def online(role: str, data: dict[str, Any]) -> Run:
        name = brief(data.get("algorithm", "unnamed"))
        name += f" ({brief(data['params'])})" if data.get("params") else ""
        ledger = ledger_of(instance, acts_of(data["alg_solution"]), data.get("fault"))
        sampled = "alg_samples" in data
        many = sound and (sampled or "alg_branches" in data)
        return Run(role, name, ledger, Field(data["alg"]).number() if many else None, sampled)

    runs, opt, bound = [online("ALG", witness)], None, None
    if sound and "versus" in witness:
        runs.append(online("rival", witness["versus"]))
    if instance.problem.solve:
        runs.append(Run("OPT", "offline", ledger_of(instance, acts_of(witness["opt_solution"]))))
        opt = runs[-1].cost
    if sound and "bound" in witness.get("violation", ()):
        bound = Bound(witness["violation"]["bound"], instance.problem).limit(instance, opt)
    note = brief(document["note"]) if "note" in document else None
    return ReplayedWitness(instance, witness, verdict, runs, bound, note)
