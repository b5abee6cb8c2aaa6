"""Claims that hold for every online algorithm, whatever the problem."""

from arena.engine.evaluation import play_once, repeats
from arena.engine.expectation import closed_form_distribution
from arena.model.coin import Coin
from properties.claims.claim import Claim, Equal, Facts, Holds
from properties.claims.evidence import Evidence

# Each cut costs a run, so an input with more requests than this is cut in one place only.
_MAX_FOR_THREE_CUTS = 100


def feasible(evidence: Evidence) -> Facts:
    """The run has no fault. If a fault does not recur in a second run, the message says so."""
    result = evidence.result
    message = f"{result.fault}"
    if result.fault is not None and not repeats(result):
        message += f". A second run differs; {evidence.factory.advice}"
    yield Holds(not result.fault, message)


def replays(evidence: Evidence) -> Facts:
    """A second run with the same seed takes the same actions."""
    again = play_once(evidence.instance, evidence.factory, Coin(evidence.seed))
    same = again.acts == evidence.result.solution and not again.fault
    yield Holds(
        same, f"a second run from the same seed acts differently; {evidence.factory.advice}"
    )


def online(evidence: Evidence) -> Facts:
    """Actions do not depend on future requests.

    The input is truncated at a few places. Up to each cut, the run on the truncated input must
    equal the run on the whole input.
    """
    requests, timed = evidence.requests, evidence.instance.problem.referee.timed
    count = len(requests)
    for cut in sorted({count // 2, count - 2, count - 1}):
        if cut < 1 or not (shorter := evidence.instance.with_requests(requests[:cut])):
            continue
        game = play_once(shorter, evidence.factory, Coin(evidence.seed))
        whole = [act for act in evidence.result.solution if act.after <= cut]
        part = game.acts or []
        if timed:
            # Compare only up to the next arrival, as the truncated run may continue past it.
            # That run may also end earlier, with everything served, while timers still fire in
            # the whole run.
            part = [act for act in part if act.t is not None and act.t < requests[cut].t]
            if game.time is not None and game.time < requests[cut].t:
                whole = whole[: len(part)]
        yield Holds(
            part == whole,
            f"its actions on the first {cut} requests change with the later ones; "
            f"{evidence.factory.advice}",
        )
        if count > _MAX_FOR_THREE_CUTS:
            return


def has_closed_form(evidence: Evidence) -> Facts:
    """If the algorithm gives its distribution in closed form, that distribution is correct.

    After each step, its positions and expected cost must equal those found by enumerating the
    algorithm's random choices.
    """
    if runs := closed_form_distribution(evidence.factory, evidence.setting):
        pairs = zip(evidence.follow(runs), evidence.snapshots, strict=False)
        for step, (closed_form, enumerated) in enumerate(pairs):
            yield Equal(f"the stated cost after step {step}", closed_form.cost, enumerated.cost)
            yield Equal(
                f"the closed-form distribution after step {step}",
                closed_form.distribution,
                enumerated.distribution,
            )
        if evidence.broken:
            yield Holds(False, f"a branch of the coin has a fault: {evidence.broken.fault}")


_SOURCE = "the definition of an online algorithm"

FEASIBLE = Claim("feasible", "every run keeps the rules", _SOURCE, "derived", facts=feasible)

CLAIMS = [
    FEASIBLE,
    # No check is needed here: ALG < OPT is a bug in the solver, and every evaluation raises on it.
    Claim("alg-at-least-opt", "ALG >= OPT, or else an internal error", _SOURCE, "derived"),
    Claim("replay", "a run repeats from its seed", _SOURCE, "derived", facts=replays),
    Claim("online", "later requests change no earlier action", _SOURCE, "derived", facts=online),
    Claim(
        "stated-law",
        "a distribution in closed form equals the one that the coin gives",
        _SOURCE,
        "derived",
        facts=has_closed_form,
    ),
]
