"""Check a witness by replaying its solutions.

Only the referee runs: no code that the file names is ever imported.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from textwrap import shorten
from typing import Any

from arena.base.errors import InputError, about, quote
from arena.base.fields import Field
from arena.base.intervals import Undefined
from arena.base.numbers import ONE, ZERO, Number, pretty, ratio
from arena.engine.distributions import RISK, confident_lower_bound
from arena.io.arguments import check_path_to_verify
from arena.io.files import PathLike, place_of, read_documents
from arena.io.witness import FORMAT
from arena.model.bounds import Bound
from arena.model.instance import FORMAT as INSTANCE_FORMAT
from arena.model.instance import Instance
from arena.model.referee import Foul
from arena.model.solutions import Act, Replay

_KEYS = (
    "format",
    "algorithm",
    "params",
    "seed",
    "adaptive",
    "alg",
    "exact",
    "opt",
    "ratio",
    "fault",
    "violation",
    "alg_solution",
    "opt_solution",
    "alg_branches",
    "alg_samples",
    "versus",
    "opt_exact",
)
# Replaying the actions reveals the visible faults. The inner ones happen inside the algorithm.
_VISIBLE_FAULTS = ("illegal action", "missed deadline", "request never served")
_INNER_FAULTS = ("timer in the past", "endless timers", "exception", "hang")


@dataclass(repr=False)
class Verification:
    """The outcome of checking one witness with `arena.verify`.

    Attributes:
        reason: Why the witness was rejected, or None if it is valid.
        checked: The facts that the referee confirmed, each as a phrase. For a rejected witness,
            these are the ones confirmed before the check that failed.
        unchecked: What the witness states but only running the algorithm could confirm, such as an
            exception, or a claim about the algorithm's internal state. These do not make a witness
            invalid.

    Examples:
        >>> import arena
        >>> verification = arena.Verification(reason="witness.alg is '2', but it comes to 3")
        >>> verification.valid
        False
        >>> verification
        <Verification: not valid: witness.alg is '2', but it comes to 3>
    """

    reason: str | None = None
    checked: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)

    @property
    def valid(self) -> bool:
        """Whether the witness passed every check, that is, whether `reason` is None."""
        return self.reason is None

    def __str__(self) -> str:
        if not self.valid:
            return f"NOT valid: {self.reason}"
        lines = ["valid", *(f"  checked: {fact}" for fact in self.checked)]
        lines += [f"  not checked: {fact}" for fact in self.unchecked]
        return "\n".join(lines)

    def __repr__(self) -> str:
        if self.reason is not None:
            return f"<Verification: not valid: {shorten(self.reason, 120, placeholder=' ...')}>"
        counts = f"{len(self.checked)} checked, {len(self.unchecked)} unchecked"
        return f"<Verification: valid, {counts}>"


class _Refused(Exception):
    """The witness is not valid. The message becomes `Verification.reason`."""


def verify(path: PathLike) -> list[Verification]:
    r"""Check each witness in a file, without running the algorithm or any code that it names.

    The referee replays the recorded solutions, checks that they are legal, and recomputes their
    costs, the ratio, and any bound that is said to be violated. The offline solution proves an
    upper bound on OPT, which is all that refuting a bound needs. Whether that solution is optimal,
    and whether the named algorithm really takes the recorded actions, is not checked.

    Args:
        path: A file that holds a witness or a list of them, as written by `arena.save_witness` or
            by commands such as `arena fuzz`. "-" means standard input.

    Returns:
        A `Verification` for each witness, in order. A witness that fails a check raises no error,
        so look at `valid` and `reason`.

    Raises:
        InputError: If `path` is not a path, or if the file cannot be read, holds no witness, or
            has a newer format than this release reads.

    Examples:
        >>> import arena, pathlib, tempfile
        >>> setting = {"metric": {"kind": "uniform", "n": 3}, "servers": [0, 1]}
        >>> instance = arena.Instance.from_json(
        ...     {"problem": "k-server", "setting": setting, "requests": [{"at": 2}, {"at": 0}]}
        ... )
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "witness.json")
        ...     arena.save_witness(arena.run(instance, "lru"), path)
        ...     (verification,) = arena.verify(path)
        >>> verification
        <Verification: valid, 3 checked, 0 unchecked>
        >>> print("\n".join(verification.checked))
        an offline solution costs 1, so OPT is at most that
        the algorithm's solution is legal and costs 2
        their ratio is 2
    """
    check_path_to_verify(path)
    documents = read_documents(path)
    verdicts = []
    for index, document in enumerate(documents):
        place = place_of(path, index, len(documents))
        with about(place):
            verdicts.append(verify_document(document))
    return verdicts


def verify_document(document: Any) -> Verification:
    """Check one witness, given as parsed JSON."""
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
    """Run all checks, adding to `verdict` as they pass. Raise `_Refused` at the first failure."""
    opt = None
    if instance.problem.solve:
        opt = _cost(instance, witness["opt_solution"])
        _check_equal(witness["opt"], opt)
        verdict.checked.append(f"an offline solution costs {pretty(opt)}, so OPT is at most that")
    elif "opt" in witness or "ratio" in witness:
        raise _Refused(f"{instance.problem.name} has no optimum, yet the witness states one")
    if "fault" in witness:
        _check_fault(instance, witness, verdict)
        return

    alg, lower_bound = _check_alg(instance, witness, verdict)
    if opt is not None:
        _check_equal(witness["ratio"], ratio(alg, opt))
        verdict.checked.append(f"their ratio is {pretty(ratio(alg, opt))}")
    if "versus" in witness:
        rival_cost, _ = _check_alg(instance, witness["versus"].only(*_KEYS), verdict)
        verdict.checked[-1] = f"for the rival, {verdict.checked[-1]}"
        _check_equal(witness["versus"]["ratio"], ratio(alg, rival_cost))
        verdict.checked.append(f"ALG over the rival is {pretty(ratio(alg, rival_cost))}")
    if "violation" in witness:
        _check_violation(instance, witness, verdict, alg, lower_bound, opt)


def _check_violation(
    instance: Instance,
    witness: Field,
    verdict: Verification,
    alg: Number,
    lower_bound: Number,
    opt: Number | None,
) -> None:
    """Check that `lower_bound`, a lower bound on ALG, exceeds the bound said to be violated."""
    violation = witness["violation"].only("claim", "message", "bound")
    if "bound" not in violation:
        claim = violation["claim"].text()
        verdict.unchecked.append(f"the claim {claim}, which needs the algorithm itself")
        return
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
    verdict.checked.append(f"ALG exceeds {bound.source} = {pretty(limit)}{sure}")


def _check_alg(instance: Instance, witness: Field, verdict: Verification) -> tuple[Number, Number]:
    """Check the algorithm's stated cost. Return it, and a lower bound on the expected cost.

    The two are equal unless the cost is a mean of samples. Then the second is a confidence bound.
    """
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
    _check_equal(witness["alg"], alg)
    verdict.checked.append(f"{shown} {pretty(alg)}")
    return alg, lower_bound


def _check_fault(instance: Instance, witness: Field, verdict: Verification) -> None:
    """Check the actions of a run that ended in a fault, and the fault itself if they reveal it."""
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


def _check_equal(stated: Field, found: Number | float) -> None:
    """Refuse the witness unless a value that it states equals the recomputed one."""
    if (math.inf if stated.value == "inf" else stated.number()) != found:
        raise _Refused(f"{stated.place} is {quote(stated.value)}, but it comes to {pretty(found)}")


@contextmanager
def _refereed(solution: Field) -> Iterator[None]:
    """Refuse the witness if the referee finds a foul inside the block."""
    try:
        yield
    except Foul as foul:
        raise _Refused(f"{solution.place}: {foul.kind}: {foul}") from None


def _cost(instance: Instance, solution: Field) -> Number:
    """Replay a solution, and return its cost."""
    with _refereed(solution):
        return instance.replay().finish(map(Act.read, solution.items()))


def _expected_cost(instance: Instance, branches: Field) -> Number:
    """Replay every branch of a randomized algorithm, and return the expected cost.

    The branches form a layered graph, with a layer for the start, for each request and for the end.
    A branch leads from a state of the previous layer to one of this layer, with a probability and a
    list of actions. `mass` holds the probability of reaching each state.
    """
    count = len(instance.requests)
    states, mass, total = {0: instance.replay()}, {0: ONE}, ZERO
    for index, layer in enumerate(branches.items(length=count + 2)):
        reached: dict[int, Replay] = {}
        arriving: dict[int, Number] = defaultdict(Number)
        leaving: dict[int, Number] = defaultdict(Number)
        for branch in layer.items():
            source, target = branch["from"].whole(), branch["to"].whole()
            probability = branch.only("from", "to", "p", "acts")["p"].number(above=0)
            if source not in states:
                raise _Refused(f"{branch.place}: no branch leads to state {source}")
            replay = states[source].clone()
            with _refereed(branch):
                for act in map(Act.read, branch["acts"].items()):
                    replay.apply(act)
                replay.deliver(min(index, count))
                if index > count or not replay.referee.timed:
                    replay.referee.settle()
            # Merged runs must be in the same state, except in the last layer, where they may
            # finish at different times.
            first = reached.setdefault(target, replay)
            if index <= count and first.referee.key() != replay.referee.key():
                raise _Refused(f"{branch.place}: it merges two runs that are in different states")
            total += (
                mass[source] * probability * (replay.referee.cost - states[source].referee.cost)
            )
            arriving[target] += mass[source] * probability
            leaving[source] += probability
        if any(leaving[source] != 1 for source in states):
            raise _Refused(f"{layer.place}: the probabilities out of a state do not add up to 1")
        states, mass = reached, arriving
    return total
