"""Checking a witness. Only the referee runs: no code that the file names is ever imported."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from arena.base.errors import InputError, about, quote
from arena.base.fields import Field
from arena.base.intervals import Undefined
from arena.base.numbers import ONE, ZERO, Number, pretty, ratio
from arena.engine.distributions import RISK, confident_lower_bound
from arena.io.files import PathLike, place_of, read_documents
from arena.io.witness import FORMAT
from arena.model.bounds import Bound
from arena.model.instance import FORMAT as INSTANCE_FORMAT
from arena.model.instance import Instance
from arena.model.referee import Foul
from arena.model.solutions import Act, Replay

_KEYS = (
    *("format", "algorithm", "params", "seed", "adaptive", "alg", "exact", "opt", "ratio"),
    *("fault", "violation", "alg_solution", "opt_solution", "alg_branches", "alg_samples"),
    *("versus", "opt_exact"),
)
# The actions alone show these. The others happen inside the algorithm.
_VISIBLE_FAULTS = ("illegal action", "missed deadline", "request never served")
_INNER_FAULTS = ("timer in the past", "endless timers", "exception", "hang")


@dataclass
class Verification:
    """`checked` is what the referee confirmed, and `unchecked` what only the algorithm can show."""

    reason: str | None = None
    checked: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)

    @property
    def valid(self) -> bool:
        return self.reason is None


class _Refused(Exception):
    pass


def verify(path: PathLike) -> list[Verification]:
    """Check each witness in a file."""
    documents = read_documents(path)
    verdicts = []
    for index, document in enumerate(documents):
        place = place_of(path, index, len(documents))
        with about(place):
            verdicts.append(verify_document(document))
    return verdicts


def verify_document(document: Any) -> Verification:
    if "witness" not in Field(document):
        raise InputError("there is no `witness` key; `arena fuzz` and `arena play` write one")
    witness = Field(document)["witness"]
    Field(document).check_format(INSTANCE_FORMAT)
    witness.check_format(FORMAT)
    verdict = Verification()
    try:
        _check(Instance.from_json(document), witness.only(*_KEYS), verdict)
    except (_Refused, InputError) as refusal:
        verdict.reason = str(refusal)
    return verdict


def _check(instance: Instance, witness: Field, verdict: Verification) -> None:
    opt = None
    if instance.problem.solve:
        opt = _cost(instance, witness["opt_solution"])
        _same(witness["opt"], opt)
        verdict.checked.append(f"an offline solution costs {pretty(opt)}, so OPT is at most that")
    elif "opt" in witness or "ratio" in witness:
        raise _Refused(f"{instance.problem.name} has no optimum, yet the witness states one")
    if "fault" in witness:
        return _check_fault(instance, witness, verdict)

    alg, lower_bound = _check_alg(instance, witness, verdict)
    if opt is not None:
        _same(witness["ratio"], ratio(alg, opt))
        verdict.checked.append(f"their ratio is {pretty(ratio(alg, opt))}")
    if "versus" in witness:
        theirs, _ = _check_alg(instance, witness["versus"].only(*_KEYS), verdict)
        verdict.checked[-1] = f"for the rival, {verdict.checked[-1]}"
        _same(witness["versus"]["ratio"], ratio(alg, theirs))
        verdict.checked.append(f"ALG over the rival is {pretty(ratio(alg, theirs))}")
    if "violation" not in witness:
        return None
    violation = witness["violation"].only("claim", "message", "bound")
    if "bound" not in violation:
        claim = violation["claim"].text()
        return verdict.unchecked.append(f"the claim {claim}, which needs the algorithm itself")
    bound = Bound(violation["bound"].text(), instance.problem)
    try:
        limit = bound.limit(instance, opt)
    except Undefined as cause:
        raise _Refused(f"the bound has no value here: {cause}") from None
    if lower_bound <= limit:
        raise _Refused(
            f"{pretty(lower_bound)} does not exceed the bound {bound.source} = {pretty(limit)}"
        )
    if witness["adaptive"].flag():
        raise _Refused("one run against an adaptive adversary refutes no bound on expected cost")
    sure = "" if lower_bound == alg else f", but for a chance of {RISK}"
    return verdict.checked.append(f"ALG exceeds {bound.source} = {pretty(limit)}{sure}")


def _check_alg(instance: Instance, witness: Field, verdict: Verification) -> tuple[Number, Number]:
    """ALG, and a number that it surely reaches: the same, unless it is sampled."""
    alg = lower_bound = _cost(instance, witness["alg_solution"])
    shown = "the algorithm's solution is legal and costs"
    if "alg_samples" in witness:
        costs = [_cost(instance, acts) for acts in witness["alg_samples"].items(least=2)]
        alg, lower_bound = sum(costs, ZERO) / len(costs), confident_lower_bound(costs)
        shown = f"{len(costs)} sampled runs are legal and cost on average"
    elif "alg_branches" in witness:
        alg = lower_bound = _expected_cost(instance, witness["alg_branches"])
        shown = "every branch of the coin is legal, and the expected cost is"
    if witness["exact"].flag() == ("alg_samples" in witness):
        raise _Refused("witness.exact must be false just when the cost is a mean of samples")
    _same(witness["alg"], alg)
    verdict.checked.append(f"{shown} {pretty(alg)}")
    return alg, lower_bound


def _check_fault(instance: Instance, witness: Field, verdict: Verification) -> None:
    kind = witness["fault"]["kind"].one_of(_VISIBLE_FAULTS + _INNER_FAULTS)
    if witness["alg"].value is not None or ("ratio" in witness and witness["ratio"].value):
        raise _Refused("a run with a fault has no cost and no ratio, yet the witness states one")
    found = None
    try:
        instance.replay().finish(map(Act.read, witness["alg_solution"].items()))
    except Foul as foul:
        found = foul
    if found and found.kind == kind:
        verdict.checked.append(f"the algorithm's actions break the rules: {kind}: {found}")
    elif kind in _VISIBLE_FAULTS:
        raise _Refused(f"the referee finds {found.kind if found else 'no fault'}, not {kind}")
    elif found and found.kind == "illegal action":
        raise _Refused(f"the referee finds an illegal action, not {kind}: {found}")
    else:
        verdict.checked.append("the algorithm's actions up to its fault are legal")
        verdict.unchecked.append(f"the fault itself ({kind}): `arena run` on this file repeats it")


def _same(stated: Field, found: Number | float) -> None:
    if (math.inf if stated.value == "inf" else stated.number()) != found:
        raise _Refused(f"{stated.place} is {quote(stated.value)}, but it comes to {pretty(found)}")


@contextmanager
def _refereed(solution: Field) -> Iterator[None]:
    try:
        yield
    except Foul as foul:
        raise _Refused(f"{solution.place}: {foul.kind}: {foul}") from None


def _cost(instance: Instance, solution: Field) -> Number:
    with _refereed(solution):
        return instance.replay().finish(map(Act.read, solution.items()))


def _expected_cost(instance: Instance, branches: Field) -> Number:
    """Replay every branch. There is a layer for the start, each request and the end."""
    count = len(instance.requests)
    states, mass, total = {0: instance.replay()}, {0: ONE}, ZERO
    for index, layer in enumerate(branches.items(length=count + 2)):
        reached: dict[int, Replay] = {}
        arriving: dict[int, Number] = defaultdict(Number)
        leaving: dict[int, Number] = defaultdict(Number)
        for branch in layer.items():
            source, target = branch["from"].whole(), branch["to"].whole()
            chance = branch.only("from", "to", "p", "acts")["p"].number(above=0)
            if source not in states:
                raise _Refused(f"{branch.place}: no branch leads to state {source}")
            replay = states[source].clone()
            with _refereed(branch):
                for act in map(Act.read, branch["acts"].items()):
                    replay.apply(act)
                replay.deliver(min(index, count))
                if index > count or not replay.referee.timed:
                    replay.referee.settle()
            # The clock stops mattering at the end, where runs finish at different times.
            first = reached.setdefault(target, replay)
            if index <= count and first.referee.key() != replay.referee.key():
                raise _Refused(f"{branch.place}: it merges two runs that are in different states")
            total += mass[source] * chance * (replay.referee.cost - states[source].referee.cost)
            arriving[target] += mass[source] * chance
            leaving[source] += chance
        if any(leaving[source] != 1 for source in states):
            raise _Refused(f"{layer.place}: the probabilities out of a state do not add up to 1")
        states, mass = reached, arriving
    return total
