"""Check a witness by replaying its solutions.

Only the referee runs: no code that the file names is ever imported.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from textwrap import shorten
from typing import Any, cast

from arena.base.errors import InputError, InternalError, about, quote
from arena.base.fields import Field
from arena.base.intervals import Undefined
from arena.base.numbers import ONE, ZERO, Number, pretty, ratio
from arena.engine.distributions import confident_lower_bound
from arena.io.arguments import check_path_to_verify
from arena.io.files import PathLike, place_of, read_documents
from arena.io.witness import FORMAT
from arena.model.bounds import RISK, Bound
from arena.model.instance import FORMAT as INSTANCE_FORMAT
from arena.model.instance import Instance
from arena.model.referee import Foul
from arena.model.solutions import Act, Replay
from arena.model.timed import TimedReferee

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
_RIVAL_KEYS = (
    "algorithm",
    "params",
    "alg",
    "exact",
    "ratio",
    "alg_solution",
    "alg_branches",
    "alg_samples",
)
# A run with a fault has no cost, so none of these can be true of it.
_COST_KEYS = ("alg_branches", "alg_samples", "versus")
# No witness can show these, so they are not listed with each one's `unchecked`.
NEVER_CHECKED = (
    "that the named algorithm takes these actions with these probabilities, "
    "and that no offline solution is cheaper"
)
_OTHER_MESSAGE = "the violation's message, which is not the one recomputed"
_FAIR_SAMPLES = "that the sampled runs are a fair sample: independent, and none left out"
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
        statement: The violated bound or the fault, in words, if the referee has confirmed it.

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
    statement: str | None = None

    @property
    def valid(self) -> bool:
        """Whether the witness passed every check, that is, whether `reason` is None."""
        return self.reason is None

    def __str__(self) -> str:
        if not self.valid:
            return f"NOT valid: {self.reason}"
        lines = ["valid", *(f"  checked: {fact}" for fact in self.checked)]
        lines += [f"  not checked: {fact}" for fact in self.unchecked]
        lines.append(f"  outside any witness: {NEVER_CHECKED}")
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
        if "expect" in document:
            verdict.unchecked.append("the values under the key `expect`")
    except (_Refused, InputError) as refusal:
        verdict.reason = str(refusal)
    return verdict


def verified(document: dict[str, Any]) -> dict[str, Any]:
    """Return a witness that a command is about to show, or raise InternalError if it is invalid."""
    if reason := verify_document(document).reason:
        raise InternalError(f"a result does not pass `arena verify`: {reason}")
    return document


def _check(instance: Instance, witness: Field, verdict: Verification) -> None:
    """Run all checks, adding to `verdict` as they pass. Raise `_Refused` at the first failure."""
    _check_labels(witness)
    opt = None
    if instance.problem.solve:
        opt = _cost(instance, witness["opt_solution"])
        _check_equal(witness["opt"], opt)
        verdict.checked.append(f"an offline solution costs {pretty(opt)}, so OPT is at most that")
        if "opt_exact" in witness and witness["opt_exact"].flag():
            verdict.unchecked.append("that this solution is optimal, as `opt_exact` states")
    elif any(key in witness for key in ("opt", "opt_exact", "opt_solution", "ratio")):
        raise _Refused(f"{instance.problem.name} has no optimum, yet the witness states one")
    if "fault" in witness:
        _check_run_with_fault(instance, witness, verdict)
        return

    alg, lower_bound = _check_alg(instance, witness, verdict)
    if opt is not None:
        _check_equal(witness["ratio"], ratio(alg, opt))
        verdict.checked.append(f"their ratio is {pretty(ratio(alg, opt))}")
    if "versus" in witness:
        _check_labels(witness["versus"].only(*_RIVAL_KEYS))
        rival_cost, _ = _check_alg(instance, witness["versus"], verdict)
        verdict.checked[-1] = f"for the rival, {verdict.checked[-1]}"
        _check_equal(witness["versus"]["ratio"], ratio(alg, rival_cost))
        verdict.checked.append(f"ALG over the rival is {pretty(ratio(alg, rival_cost))}")
    if "violation" in witness:
        _check_violation(instance, witness, verdict, alg, lower_bound, opt)


def _check_labels(run: Field) -> None:
    """Check the types of the keys that only say which run this is."""
    if "algorithm" in run:
        run["algorithm"].text()
    if "params" in run and not isinstance(run["params"].value, dict):
        raise run["params"].error(f"expected an object, found {quote(run['params'].value)}")
    if "seed" in run and type(run["seed"].value) is not int:
        raise run["seed"].error(f"expected a whole number, found {quote(run['seed'].value)}")
    if "adaptive" in run:
        run["adaptive"].flag()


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
    claim = violation["claim"].text()
    if "bound" not in violation:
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
    if bound.falls(instance, opt, lower_bound):
        raise _Refused(
            f"the bound {bound.source} falls as OPT rises, and a solution shows only that OPT is "
            "at most its cost"
        )
    runs = len(witness["alg_samples"].value) if "alg_samples" in witness else None
    sure = f", but for a chance of {RISK}" if runs else ""
    verdict.checked.append(f"ALG exceeds {bound.source} = {pretty(limit)}{sure}")
    verdict.statement = bound.describe_excess(lower_bound, limit, runs)
    if claim.endswith("-by-rounding"):
        verdict.unchecked.append("that the rounding of floats is the cause")
    elif "message" in violation and violation["message"].text() != verdict.statement:
        verdict.unchecked.append(_OTHER_MESSAGE)
    if claim.removesuffix("-by-rounding") != "bound":
        verdict.unchecked.append(f"that the claim {claim} states this bound for this input")


def _check_alg(instance: Instance, witness: Field, verdict: Verification) -> tuple[Number, Number]:
    """Check the algorithm's stated cost. Return it, and a lower bound on the expected cost.

    The two are equal unless the cost is a mean of samples. Then the second is a confidence bound.
    """
    alg = lower_bound = _cost(instance, witness["alg_solution"])
    shown = "the algorithm's solution is legal and costs"
    if "alg_samples" in witness and "alg_branches" in witness:
        raise _Refused(f"{witness.place} has both sampled runs and branches; one must go")
    if "alg_samples" in witness:
        if _FAIR_SAMPLES not in verdict.unchecked:
            verdict.unchecked.append(_FAIR_SAMPLES)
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


def _check_run_with_fault(instance: Instance, witness: Field, verdict: Verification) -> None:
    """Refuse whatever cannot be true of a run without a cost, and check the fault."""
    if witness["alg"].value is not None or ("ratio" in witness and witness["ratio"].value):
        raise _Refused("a run with a fault has no cost and no ratio, yet the witness states one")
    if extra := [key for key in _COST_KEYS if key in witness]:
        raise _Refused(f"a run with a fault has no cost, yet the witness has `{extra[0]}`")
    if "violation" in witness:
        violation = witness["violation"].only("claim", "message", "bound")
        if "bound" in violation or violation["claim"].text() != "feasible":
            raise _Refused("a run with a fault has no cost, so it can only violate `feasible`")
    _check_fault(instance, witness, verdict)


def _check_fault(instance: Instance, witness: Field, verdict: Verification) -> None:
    """Check the actions of a run that ended in a fault, and the fault itself if they reveal it."""
    fault = witness["fault"].only("kind", "step", "t", "cause")
    kind = fault["kind"].one_of(_VISIBLE_FAULTS + _INNER_FAULTS)
    acts = list(map(Act.read, witness["alg_solution"].items()))
    replay, found = instance.replay(), None
    try:
        replay.finish(acts)
    except Foul as foul:
        found = foul
    is_confirmed = found is not None and found.kind == kind
    if not is_confirmed and kind in _VISIBLE_FAULTS:
        raise _Refused(f"the referee finds {found.kind if found else 'no fault'}, not {kind}")
    if not is_confirmed and found and found.kind == "illegal action":
        raise _Refused(f"the referee finds an illegal action, not {kind}: {found}")
    if instance.problem.referee.timed:
        _check_time_of_fault(fault, acts, replay, found)
        verdict.unchecked.append("the fault's step, which counts the algorithm's timers too")
    else:
        _check_step_of_fault(fault, acts, replay, found)
    if not is_confirmed:
        verdict.checked.append("the algorithm's actions up to its fault are legal")
        verdict.unchecked.append(f"the fault itself ({kind}): `arena run` on this file repeats it")
        return
    verdict.statement = f"{kind}: {found}"
    verdict.checked.append(f"the algorithm's actions break the rules: {verdict.statement}")
    if "cause" in fault and fault["cause"].value != str(found):
        verdict.unchecked.append("the fault's cause, which is not the one recomputed")
    has_message = "violation" in witness and "message" in witness["violation"]
    if has_message and not witness["violation"]["message"].text().endswith(f": {found}"):
        verdict.unchecked.append(_OTHER_MESSAGE)


def _check_step_of_fault(fault: Field, acts: list[Act], replay: Replay, found: Foul | None) -> None:
    """Without a clock, a step is a request. `replay` has stopped at the foul, if there is one."""
    step = fault["step"].whole(0, len(replay.requests))
    if "t" in fault and fault["t"].value is not None:
        raise _Refused("the fault has a time, but this problem has no clock")
    if acts and acts[-1].after > step:
        raise _Refused(f"the algorithm acts at step {acts[-1].after}, after its fault at {step}")
    is_visible = fault["kind"].value in _VISIBLE_FAULTS
    if found and (replay.arrivals < step or (is_visible and replay.arrivals != step)):
        raise _Refused(f"the referee finds a fault at step {replay.arrivals}, not at step {step}")


def _check_time_of_fault(fault: Field, acts: list[Act], replay: Replay, found: Foul | None) -> None:
    """With a clock, a step is a call of the algorithm, and each time of an action needs one."""
    times = {act.t for act in acts if act.t is not None}
    fault["step"].whole(len(times))
    time = fault["t"].number(least=max(times, default=0))
    referee = cast(TimedReferee, replay.referee)
    if found and found.kind == "illegal action" and time != referee.now:
        raise _Refused(f"the referee finds the fault at time {referee.now}, not at time {time}")
    if found and found.kind == "missed deadline" and time > min(referee.deadlines.values()):
        raise _Refused(f"the referee finds a missed deadline before time {time}")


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
