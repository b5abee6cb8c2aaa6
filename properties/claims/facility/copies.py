"""Claims about `copies` for facility location with delay (Bienkowski et al. 2022, section 5).

`copies` simulates a (lambda, xi)-sensible algorithm for the two-sided problem, in which a client
may connect to a facility that opened earlier. It serves such late clients by opening copies of the
facility, after delays that grow by a factor q. The checks compare its run with a separate run of
the two-sided algorithm.
"""

from typing import Any

from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number
from arena.engine.evaluation import Result, evaluate, opt
from arena.engine.factory import load_algorithm
from arena.model.instance import Instance
from arena.problems import facility_two_sided
from properties.claims.claim import AtMost, Claim, Facts
from properties.claims.evidence import Evidence
from properties.claims.facility_two_sided import facilities
from properties.claims.waiting import events, steps


def _param(evidence: Evidence, name: str, default: Any) -> Number:
    return Field(evidence.factory.params.get(name, default)).number()


def _two_sided(evidence: Evidence) -> Instance:
    """Return the same input as an instance of the two-sided problem."""
    setting = facility_two_sided.Setting(evidence.setting.metric, evidence.setting.opening)
    return Instance(facility_two_sided.PROBLEM, setting, evidence.requests)


def _simulated_run(evidence: Evidence) -> Result:
    """Run the two-sided algorithm alone. With the same seed it makes the same random choices."""
    name = evidence.factory.params.get("algorithm", "budgets")
    params = {"gamma": _param(evidence, "gamma", 2)} if name == "budgets" else {}
    factory = load_algorithm("facility-two-sided", name, params)
    return evaluate(
        _two_sided(evidence), factory, seed=evidence.seed, with_opt=False, adaptive=True
    )


def _schedules(evidence: Evidence) -> dict[tuple[int, Number], dict[str, Any]]:
    """Return the traced schedule of copies for each facility, keyed by (site, opening time).

    A schedule holds the estimated number of `clients`, the `ratio` q and the number of `copies`.
    """
    return {fact["facility"]: fact for _, fact in events(evidence, "schedule")}


def few_clients(evidence: Evidence) -> Facts:
    """Lemma 15: the estimate of a facility's clients is at most n lambda xi / (lambda - 1)."""
    gamma, lambda_ = _param(evidence, "gamma", 2), _param(evidence, "lambda", "3/2")
    given = evidence.factory.params.get("xi")
    xi = 1 / (gamma - (gamma - 1) * lambda_) if given is None else Field(given).number()
    for (site, _), schedule in _schedules(evidence).items():
        limit = len(evidence.requests) * lambda_ * xi / (lambda_ - 1)
        yield AtMost(f"the estimate of the clients of site {site}", schedule["clients"], limit)


def waiting(evidence: Evidence) -> Facts:
    """Lemma 18: a facility's clients wait at most its price plus q times their two-sided waiting.

    Their two-sided waiting cost counts both the client's side and the facility's side.
    """
    run = steps(evidence.instance, evidence.result.solution)
    waited = {request.id: step.waiting for step in run for request in step.served}
    simulated, schedules = _simulated_run(evidence), _schedules(evidence)
    for facility in facilities(simulated.instance, simulated.solution):
        ratio = schedules.get((facility.site, facility.opened), {}).get("ratio", ONE)
        theirs = sum((2 * time - c.t - facility.opened for c, time in facility.clients), ZERO)
        ours = sum((waited[client.id] for client, _ in facility.clients), ZERO)
        yield AtMost(f"the waiting for site {facility.site}", ours, facility.price + ratio * theirs)


def overhead(evidence: Evidence) -> Facts:
    """Theorem 2: ALG is at most max(copies + 3, q) times the cost of the two-sided run.

    The factor is the largest over all facilities.
    """
    factors = (max(s["copies"] + 3, s["ratio"]) for s in _schedules(evidence).values())
    yield AtMost(
        "ALG",
        evidence.result.game.cost,
        max(factors, default=1) * _simulated_run(evidence).game.cost,
    )


def relaxation(evidence: Evidence) -> Facts:
    """Theorem 2: the two-sided problem is a relaxation, so its OPT is at most the one-sided OPT."""
    if optimum := evidence.result.optimum:
        yield AtMost("the two-sided OPT", opt(_two_sided(evidence)).lower, optimum.upper)


def _claim(name: str, statement: str, source: str, facts: Any) -> Claim:
    return Claim(
        name, statement, f"Bienkowski et al. 2022, {source}", "published", ("copies",), facts
    )


CLAIMS = [
    _claim(
        "few-clients", "the estimate is at most n lambda xi / (lambda - 1)", "Lemma 15", few_clients
    ),
    _claim(
        "copy-waiting",
        "a facility's waiting is at most its price + q times that of the two-sided run",
        "Lemma 18",
        waiting,
    ),
    _claim("overhead", "ALG <= max(copies + 3, q) times the two-sided run", "Theorem 2", overhead),
    _claim("relaxation", "the two-sided OPT is at most the one-sided", "Theorem 2", relaxation),
]
