"""Claims about generalized k-server on uniform metrics (Schmidt 2021, section 5.3).

A configuration gives a point for each server. It fits a request if some server is at its requested
point. A phase ends when no configuration fits all the requests of the phase. A space is a set of
configurations, written as a tuple that fixes some coordinates and has None for the free ones. The
reduction to the Hydra game gives each node of the factorial tree a space.

The checks recompute the phases by brute force, independently of the algorithms.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import product
from operator import eq

from arena.base.numbers import Number
from arena.model.bounds import Bound
from arena.problems.generalized_k_server.model import Configuration
from properties.claims.claim import AtMost, Claim, Equal, Facts, Holds, Status, cost_bound
from properties.claims.evidence import Evidence

# The brute-force checks are skipped on settings larger than this.
_MAX_CONFIGURATIONS = 5000
_MAX_K_FOR_NODES = 6


def _few_configurations(evidence: Evidence) -> bool:
    return math.prod(evidence.setting.sizes) <= _MAX_CONFIGURATIONS


def _few_nodes(evidence: Evidence) -> bool:
    return _few_configurations(evidence) and evidence.setting.k <= _MAX_K_FOR_NODES


def _feasible(evidence: Evidence) -> Iterator[set[Configuration]]:
    """After each request, yield the configurations that fit all requests of the current phase.

    The set is empty at the request that ends a phase.
    """
    everything = set(product(*map(range, evidence.setting.sizes)))
    fitting = everything
    for request in evidence.requests:
        fitting = {c for c in fitting or everything if any(map(eq, c, request.at))}
        yield fitting


def phases_end_on_time(evidence: Evidence) -> Facts:
    """Section 5.3.2: the algorithm ends a phase exactly when no configuration fits all of it."""
    ends = [step for step, fitting in enumerate(_feasible(evidence), 1) if not fitting]
    yield Equal("the list of steps that end a phase", list(evidence.notes("end of phase")), ends)


def opt_pays_for_each_phase(evidence: Evidence) -> Facts:
    """Section 5.3.2: OPT pays at least 1 in every finished phase."""
    if optimum := evidence.result.optimum:
        finished = len(evidence.notes("end of phase"))
        yield AtMost("the number of finished phases", finished, optimum.upper)


def alive_spaces(evidence: Evidence) -> Facts:
    """Lemma 5.4: the spaces of the alive nodes cover exactly the configurations that fit the phase.

    A space that does not fit a request is replaced by one subspace for each free coordinate, in
    which that coordinate is fixed to the requested point. The algorithm's spaces must be those that
    this rule gives, and its servers must be in the space of its own node, which must be alive.
    """
    sizes, notes = evidence.setting.sizes, evidence.notes("spaces")
    replay, acts = evidence.instance.replay(), evidence.result.solution
    # Two nodes may have the same space, so the alive spaces form a multiset.
    fresh = Counter([(None,) * len(sizes)])
    wanted: Counter[tuple[int | None, ...]] = Counter(fresh)
    for step, fitting in enumerate(_feasible(evidence), 1):
        at = evidence.requests[step - 1].at
        for space in [space for space in wanted if not any(map(eq, space, at))]:
            copies = wanted.pop(space)
            for i, point in enumerate(space):
                if point is None:
                    wanted[*space[:i], at[i], *space[i + 1 :]] += copies
        if not wanted:  # The phase has ended.
            wanted = Counter(fresh)
        for act in acts:
            if act.after == step:
                replay.apply(act)

        yield Holds(step in notes, f"step {step} has no trace event `spaces`")
        phase, node = notes[step]["phase"], notes[step]["node"]
        spaces = Counter(map(phase.space, phase.walk_alive()))
        yield Equal(f"the multiset of alive spaces after step {step}", spaces, wanted)
        if fitting:
            covered = {c for space in spaces for c in _members(space, sizes)}
            yield Equal(f"the union of the alive spaces after step {step}", covered, fitting)
        inside = phase.is_alive(node) and replay.referee.position() in set(
            _members(phase.space(node), sizes)
        )
        yield Holds(inside, f"after step {step} the servers are outside their alive space")


def _members(space: tuple[int | None, ...], sizes: tuple[int, ...]) -> Iterator[Configuration]:
    """Return the configurations of a space."""
    pairs = zip(space, sizes, strict=True)
    return product(*(range(size) if point is None else [point] for point, size in pairs))


def phase_costs(limit: Callable[[Evidence], str]) -> Callable[[Evidence], Facts]:
    """Return the check that each phase has an expected cost of at most the formula `limit`."""

    def facts(evidence: Evidence) -> Facts:
        most = Bound(limit(evidence), evidence.instance.problem).limit(evidence.instance, None)
        paid = Number(0)
        for (step, _, _, after), fitting in zip(
            evidence.steps(), _feasible(evidence), strict=False
        ):
            yield AtMost(f"the cost of the phase, at step {step},", after.cost - paid, most)
            if not fitting:
                paid = after.cost

    return facts


def _dfs_phase(evidence: Evidence) -> str:
    """Return R + 1, where R is the cost of a depth-first traversal of the k-factorial tree."""
    k = evidence.setting.k
    edges = sum(math.perm(k, depth) for depth in range(1, k + 1))
    return f"{2 * edges - k + 1}"


def harmonic_rule(evidence: Evidence) -> Facts:
    """`harmonic` moves only if no server is at its requested point, and then moves a random one.

    Each server is chosen with probability 1/k. The distribution and the cost of each step must be
    those that this rule gives.
    """
    k = evidence.setting.k
    for step, request, before, after in evidence.steps():
        wanted: dict[Configuration, Number] = defaultdict(Number)
        missed = Number(0)
        for servers, chance in before.distribution.items():
            if any(map(eq, servers, request.at)):
                wanted[servers] += chance
                continue
            missed += chance
            for i in range(k):
                wanted[*servers[:i], request.at[i], *servers[i + 1 :]] += chance / k
        yield Equal(f"the distribution after step {step}", after.distribution, wanted)
        yield Equal(f"the cost of step {step}", after.cost - before.cost, missed)


_THESIS = "Schmidt 2021, "
_THEOREM = _THESIS + "Theorem 5.2"
_REDUCTIONS = ("herc", "phase-dfs", "hydra-reduction")


def _herc_claims(suffix: str, phase: str, status: Status) -> list[Claim]:
    """Return the claims that a phase costs `herc` at most `phase`, and a run OPT + 1 times that."""
    return [
        cost_bound(f"herc-cost{suffix}", f"({phase})*(OPT + 1)", _THEOREM, status, ("herc",)),
        Claim(
            f"herc-phase-cost{suffix}",
            f"a phase costs at most {phase}",
            _THEOREM,
            status,
            ("herc",),
            phase_costs(lambda evidence: phase),
            applies=_few_configurations,
        ),
    ]


CLAIMS = [
    Claim(
        "phase-ends",
        "a phase ends just when no configuration fits all its requests",
        _THESIS + "section 5.3.2",
        "published",
        _REDUCTIONS,
        phases_end_on_time,
        applies=_few_configurations,
    ),
    Claim(
        "opt-pays-each-phase",
        "the finished phases are at most OPT",
        _THESIS + "section 5.3.2",
        "published",
        _REDUCTIONS,
        opt_pays_for_each_phase,
    ),
    Claim(
        "alive-spaces",
        "the alive spaces cover just what fits the phase, and the servers stand in theirs",
        _THESIS + "Lemma 5.4",
        "published",
        _REDUCTIONS,
        alive_spaces,
        applies=_few_nodes,
    ),
    *_herc_claims("", "4*k*H(factorial(k)) + k + 1", "published"),
    *_herc_claims("-sharper", "k*H(factorial(k)) + 1", "derived"),
    Claim(
        "dfs-cost",
        "ALG <= (R + 1)(OPT + 1), with R the cost of a traversal of the factorial tree",
        _THEOREM,
        "published",
        ("phase-dfs",),
        bound=lambda evidence: f"{_dfs_phase(evidence)}*(OPT + 1)",
    ),
    Claim(
        "dfs-phase-cost",
        "a phase costs at most R + 1",
        _THEOREM,
        "published",
        ("phase-dfs",),
        phase_costs(_dfs_phase),
        applies=_few_configurations,
    ),
    Claim(
        "harmonic-rule",
        "only on a miss, one server moves, each with probability 1/k",
        "its definition",
        "derived",
        ("harmonic",),
        harmonic_rule,
    ),
]
