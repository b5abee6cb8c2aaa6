"""What must hold for every online algorithm, whatever the problem."""

from arena.base.errors import Unrepeatable
from arena.engine.evaluation import play_once, repeats
from arena.engine.expectation import closed_form_distribution
from arena.model.coin import Coin
from properties.claims.claim import Claim, Equal, Facts, Holds
from properties.claims.evidence import Evidence


def feasible(evidence: Evidence) -> Facts:
    result = evidence.result
    fickle = result.fault is not None and not repeats(result)
    yield Holds(
        not result.fault,
        f"{result.fault}" + f". A second run differs; {Unrepeatable.ADVICE}" * fickle,
    )


def replays(evidence: Evidence) -> Facts:
    again = play_once(evidence.instance, evidence.factory, Coin(evidence.seed))
    same = again.acts == evidence.result.solution and not again.fault
    yield Holds(same, f"a second run from the same seed acts differently; {Unrepeatable.ADVICE}")


def online(evidence: Evidence) -> Facts:
    """Cut the input short at a few places. Up to the cut, the run must be the same."""
    requests, timed = evidence.requests, evidence.instance.problem.referee.timed
    count = len(requests)
    for cut in sorted({count // 2, count - 2, count - 1} & set(range(1, count))):
        if not (shorter := evidence.instance.with_requests(requests[:cut])):
            continue
        game = play_once(shorter, evidence.factory, Coin(evidence.seed))
        whole = [act for act in evidence.result.solution if act.after <= cut]
        part = game.acts or []
        if timed:
            # The shorter run may go on past the next arrival. Or it ends before, with all served,
            # while the longer one's timers still fire.
            part = [act for act in part if act.t is not None and act.t < requests[cut].t]
            if game.time is not None and game.time < requests[cut].t:
                whole = whole[: len(part)]
        yield Holds(
            part == whole,
            f"its actions on the first {cut} requests change with the later ones; "
            f"{Unrepeatable.ADVICE}",
        )


def has_closed_form(evidence: Evidence) -> Facts:
    if runs := closed_form_distribution(evidence.factory, evidence.setting):
        pairs = zip(evidence.follow(runs), evidence.snapshots, strict=False)
        for step, (stated, real) in enumerate(pairs):
            yield Equal(f"the stated cost after step {step}", stated.cost, real.cost)
            yield Equal(
                f"the closed-form distribution after step {step}",
                stated.distribution,
                real.distribution,
            )
        broken = evidence.broken
        yield Holds(not broken, f"a branch of the coin has a fault: {broken and broken.fault}")


_SOURCE = "the definition of an online algorithm"

FEASIBLE = Claim("feasible", "every run keeps the rules", _SOURCE, "derived", facts=feasible)

CLAIMS = [
    FEASIBLE,
    # A breach is the solver's fault and not the algorithm's, so every evaluation raises it.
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
