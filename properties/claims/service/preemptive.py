"""Claims about `preemptive` for online service on an HST of depth h (Azar et al. 2017).

In a waiting phase, each request's delay fills the counters of the edges on its path to the server.
Its major edge is the longest edge of that path. When a major edge is saturated (its counter equals
its length), a serving phase starts. That phase picks key edges, and forwards time to decide what to
serve below each. G(e) is the cut of saturated edges that this finds below an edge e, and H(e) is
the subset of G(e) in which it recurses.

Lengths are rounded down to powers of two, as in the algorithm. With `literal=true` the algorithm
follows Figure 6 as printed, for which Lemmas 9 and 10 are false: see `docs/findings.md`.
"""

from collections import defaultdict
from itertools import groupby

from arena.base.numbers import ZERO, Number, power_below
from arena.model.metrics import Tree
from arena.model.timed import TimedRequest
from properties.claims.claim import AtMost, Claim, Equal, Facts, Holds
from properties.claims.evidence import Evidence
from properties.claims.service.baselines import between, one_server
from properties.claims.waiting import Step, events, on_hst, run_of


def _rounded(evidence: Evidence) -> Tree:
    """Return the tree with its lengths rounded down to powers of two."""
    tree: Tree = evidence.setting.metric
    return tree.map_numbers(power_below)


def _single(evidence: Evidence) -> bool:
    """Whether there is one server, on an HST."""
    return on_hst(evidence) and one_server(evidence)


def _literal(evidence: Evidence) -> bool:
    return _single(evidence) and bool(evidence.factory.params.get("literal"))


def _repaired(evidence: Evidence) -> bool:
    return _single(evidence) and not _literal(evidence)


def phase_factor(depth: int) -> Number:
    """Return c(h), the factor that the proof of Lemma 10 gives for a tree of this depth."""
    return Number(5 * depth**2 + 13 * depth + 8, 2)


class Counters:
    """The edge counters of Figure 4, recomputed from the moves that the referee accepted.

    Attributes:
        server: The position of the server.
        weight: The counter of each edge.
        counted: For each request, the delay that has been added to the counters so far.
    """

    def __init__(self, evidence: Evidence) -> None:
        self.tree, self.server = _rounded(evidence), evidence.setting.servers[0]
        self.weight: dict[int, Number] = defaultdict(Number)
        self.counted: dict[int, Number] = defaultdict(Number)

    def path(self, request: TimedRequest) -> list[int]:
        """Return the edges from the request towards the server, ending with its major edge."""
        length = self.tree.weight
        edges = [e for e in self.tree.edges_between(request.at, self.server) if length[e]]
        if not edges:
            return []
        major = max(edges, key=length.__getitem__)
        return edges[: edges.index(major) + 1]

    def add_delay(self, number: int, request: TimedRequest, time: Number) -> Number:
        """Add the request's new delay to its path, and return what overflows the major edge."""
        delay = request.delay.cost(time - request.t) if request.deadline is None else ZERO
        left = delay - self.counted[number]
        self.counted[number] = delay
        for edge in self.path(request):
            added = min(left, self.tree.weight[edge] - self.weight[edge])
            self.weight[edge] += added
            left -= added
        return left

    def full(self, edges: list[int]) -> bool:
        """Whether all these edges are saturated."""
        return all(self.weight[edge] == self.tree.weight[edge] for edge in edges)


def waiting_phases(evidence: Evidence) -> Facts:
    """Figure 4 and Lemma 7: the server moves when a major edge saturates, and no later.

    At each instant with a move:

    - No request's delay has overflowed its major edge.
    - Every edge with a positive counter lies between a pending request and its major edge.
    - The moves serve all critical requests of some major edge. A request is critical if its path is
      saturated or its deadline is due.
    """
    counters, run = Counters(evidence), run_of(evidence)
    served_by = {request.id: place for place, step in enumerate(run) for request in step.served}
    for time, instant in groupby(enumerate(run), key=lambda entry: entry[1].time):
        places, moves = zip(*instant, strict=True)
        arrived = enumerate(evidence.requests[: moves[0].act.after])
        pending = {i: q for i, q in arrived if served_by.get(i, -1) >= places[0]}
        for number, request in pending.items():
            beyond = counters.add_delay(number, request, time)
            yield AtMost(
                f"at time {time}, request {number}'s weight past its major edge", beyond, 0
            )
        paths = {number: counters.path(request) for number, request in pending.items()}
        on_a_path = {edge for path in paths.values() for edge in path}
        stray = [
            edge for edge, weight in counters.weight.items() if weight and edge not in on_a_path
        ]
        yield Holds(not stray, f"at time {time}, edges {stray} hold weight of no pending request")

        critical = defaultdict(list)
        for number, path in paths.items():
            if path and (counters.full(path) or pending[number].deadline == time):
                critical[path[-1]].append(number)
        if any(move.price for move in moves):
            done = any(
                all(served_by[number] in places for number in group) for group in critical.values()
            )
            yield Holds(done, f"the moves at time {time} do not serve a major edge's critical set")
        for move in moves:
            for edge in counters.tree.edges_between(*move.act.action[1:]):
                counters.weight[edge] = ZERO
            counters.server = move.act.action[2]


def serving_phases(evidence: Evidence) -> Facts:
    """Lemma 17, for any number of servers: the waiting cost is at most the virtual movement.

    The algorithm moves virtual servers, which may stop inside an edge. The real servers move no
    further than these, and each serving phase serves a request.
    """
    tree = _rounded(evidence)
    phases = between(evidence, "phase", "end of phase")
    for _, moves in phases:
        yield Holds(any(step.served for step in moves), "a serving phase serves nothing")
    run, virtual = run_of(evidence), sum((fact["moved"] for fact, _ in phases), ZERO)
    real = _distance(tree, run)
    yield AtMost("the real servers' rounded distance", real, virtual)
    yield AtMost("the cost of waiting", sum((step.waiting for step in run), ZERO), virtual)


def _distance(tree: Tree, moves: list[Step]) -> Number:
    return sum((tree.dist(*step.act.action[1:]) for step in moves), ZERO)


def waiting_is_paid_for(evidence: Evidence) -> Facts:
    """Lemma 8: with one server, the waiting cost is at most the rounded distance moved."""
    run, tree = run_of(evidence), _rounded(evidence)
    moved = _distance(tree, run)
    yield AtMost("the cost of waiting", sum((step.waiting for step in run), ZERO), moved)


def exact_subsets(evidence: Evidence) -> Facts:
    """Lemma 6: the edges of H(e), if there are any, have exactly the length of e in total."""
    for _, fact in events(evidence, "forwarded"):
        if fact["chosen"]:
            yield Equal(f"the length of H({fact['edge']})", fact["chosen"], fact["length"])


def short_cuts(evidence: Evidence) -> Facts:
    """Lemma 9: the total length of the cut G(e) is at most 3/2 times the length of e."""
    for _, fact in events(evidence, "forwarded"):
        yield AtMost(f"the length of G({fact['edge']})", fact["cut"], fact["length"] * 3 / 2)


def phase_cost(evidence: Evidence) -> Facts:
    """Lemma 10: a serving phase moves at most c(h) times the total length of its key edges."""
    tree = _rounded(evidence)
    for fact, moves in between(evidence, "phase", "end of phase"):
        moved = _distance(tree, moves)
        yield AtMost("the distance of a phase", moved, phase_factor(max(tree.depth)) * fact["keys"])


def total_bound(evidence: Evidence) -> str:
    """Return the bound of Theorem 2: 2 c(h) (20h + 21) OPT, doubled if any length was rounded."""
    rounds = evidence.setting.metric.weight != _rounded(evidence).weight
    return f"{4 if rounds else 2}*(2.5*h^2 + 6.5*h + 4)*(20*h + 21)*OPT"


_PAPER, _ALGORITHMS = "Azar et al. 2017, ", ("preemptive",)
_PHASE = "a phase moves at most c(h) = 2.5 h^2 + 6.5 h + 4 times the length of its key edges"

CLAIMS = [
    Claim(
        "waiting-phase",
        "weight lies between a pending request and its major edge; a phase starts when one is "
        "full, and serves its critical requests",
        _PAPER + "Figure 4 and Lemma 7",
        "published",
        _ALGORITHMS,
        waiting_phases,
        applies=_single,
    ),
    Claim(
        "serving-phase",
        "each phase serves a request; waiting, and real moves, are at most the virtual moves",
        _PAPER + "Lemma 17",
        "derived",
        _ALGORITHMS,
        serving_phases,
        applies=on_hst,
    ),
    Claim(
        "waiting-cost",
        "waiting costs at most the distance moved",
        _PAPER + "Lemma 8",
        "published",
        _ALGORITHMS,
        waiting_is_paid_for,
        applies=_single,
    ),
    Claim(
        "exact-subset",
        "H(e) is exactly as long as e",
        _PAPER + "Lemma 6",
        "published",
        _ALGORITHMS,
        exact_subsets,
        applies=_single,
    ),
    Claim(
        "short-cut",
        "repaired, the cut that H(e) is taken from is at most 3/2 as long as e",
        _PAPER + "Lemma 9",
        "derived",
        _ALGORITHMS,
        short_cuts,
        applies=_repaired,
    ),
    Claim(
        "phase-cost",
        f"repaired, {_PHASE}",
        _PAPER + "Lemma 10",
        "derived",
        _ALGORITHMS,
        phase_cost,
        applies=_repaired,
    ),
    Claim(
        "preemptive-cost",
        "repaired, ALG <= 2 c(h) (20 h + 21) OPT with one server, and twice that if it rounds",
        _PAPER + "Theorem 2",
        "derived",
        _ALGORITHMS,
        bound=total_bound,
        applies=_repaired,
    ),
    Claim(
        "short-cut-as-printed",
        "with literal=true, G(e) is at most 3/2 as long as e",
        _PAPER + "Lemma 9",
        "refuted",
        _ALGORITHMS,
        short_cuts,
        applies=_literal,
    ),
    Claim(
        "phase-cost-as-printed",
        f"with literal=true, {_PHASE}, or any other function of h",
        _PAPER + "Lemma 10",
        "refuted",
        _ALGORITHMS,
        phase_cost,
        applies=_literal,
    ),
]
