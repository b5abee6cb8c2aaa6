"""Claims about the algorithms for Steiner tree leasing (Schmidt 2021, chapter 4).

There are L kinds of lease, and kind l costs C_l for each unit of length. The kinds, costs and
periods are those that the algorithm works with, after it has rounded them and dropped the dominated
ones. `record.py` defines a request's level, class, neighbours and credit. W_j is the set of
requests of class j, and W_j^l is the set of those that leased with kind l.

Lemmas 4.7 to 4.9 and Theorem 4.1 are false for Algorithm 1 as printed, which is `accumulate`.
`docs/findings.md` has the counterexamples, and the proof for `accumulate-repaired`.
"""

from collections import Counter, defaultdict
from itertools import combinations

from arena.base.numbers import ZERO
from arena.model.metrics import Line, Tree
from arena.problems.steiner_leasing.rules import reach
from properties.claims.claim import AtMost, Claim, Equal, Facts, Holds
from properties.claims.evidence import Evidence, by_step
from properties.claims.steiner_leasing import lease_kinds
from properties.claims.steiner_leasing.record import run_of


def one_pair(evidence: Evidence) -> Facts:
    """Section 4.4: a request leases at most one shortest path, and with one kind of lease only."""
    run, setting = run_of(evidence), evidence.setting
    pairs = {q.step: q for q in run.leased}
    for step, actions in by_step(evidence.result.solution).items():
        yield Holds(step in pairs, f"step {step} leases, but has no trace event `lease`")
        q = pairs[step]
        wanted = {run.kinds[q.level].index_in_setting}
        yield Equal(f"the kinds leased in step {step}", {action[3] for action in actions}, wanted)
        length = sum((setting.length(*action[1:3]) for action in actions), ZERO)
        yield AtMost(f"the length leased in step {step}", length, run.dist(q.at, q.to))


def nested_trees(evidence: Evidence) -> Facts:
    """Observation 4.2: the leases of each kind or longer form a tree that contains the root.

    This holds because a request connects to the nearest point of the tree for its own kind.
    """
    run = run_of(evidence)
    for q in run.leased:
        tree = run.tree_for(q)
        yield Holds(q.to in tree, f"step {q.step} joins {q.to}, whose lease is shorter or over")
        nearest = min(run.dist(q.at, node) for node in tree)
        yield Equal(f"the length of step {q.step}'s pair", run.dist(q.at, q.to), nearest)


def disjoint_neighbours(evidence: Evidence) -> Facts:
    """Lemma 4.3: requests of the same class and kind of lease have disjoint sets of neighbours.

    This concerns each kind l but the shortest. Such a request must have at least C_l / C_1
    neighbours.
    """
    run = run_of(evidence)
    long = [(q, run.neighbours(q)) for q in run.leased if q.level]
    for q, neighbours in long:
        paid = len(neighbours) * run.kinds[0].cost
        yield AtMost(f"the cost of step {q.step}'s kind", run.kinds[q.level].cost, paid)
    for (p, mine), (q, theirs) in combinations(long, 2):
        alike = p.level == q.level and p.distance_class == q.distance_class
        yield Holds(not (alike and mine & theirs), f"steps {p.step} and {q.step} share neighbours")


def classes_pay(evidence: Evidence) -> Facts:
    """Lemma 4.4: C_l |W_j^l| <= C_1 |W_j| for each class j and kind l.

    That is, the leases of one kind cost no more than a shortest lease for each request of the
    class.
    """
    run = run_of(evidence)
    of_class = Counter(q.distance_class for q in run.leased)
    for (j, level), count in Counter((q.distance_class, q.level) for q in run.leased).items():
        what = f"the cost of class {j}'s leases of level {level}, for each unit of length,"
        yield AtMost(what, run.kinds[level].cost * count, run.kinds[0].cost * of_class[j])


def credits_pay(evidence: Evidence) -> Facts:
    """Lemma 4.5: ALG is at most L times the total credit, or twice that in the standard model."""
    run = run_of(evidence)
    yield AtMost("ALG", evidence.result.game.cost, run.rounding_loss * len(run.kinds) * run.credits)


def edge_on_the_way(evidence: Evidence) -> Facts:
    """Lemma 4.6: an HST edge of level j - 3 separates a request of class j from the root."""
    run = run_of(evidence)
    for q in run.leased:
        level, above = run.edge_level(q), run.tree.above
        parted = level < 0 or above[q.at].get(level) != above[run.tree.root].get(level)
        yield Holds(parted, f"no edge of level {level} parts step {q.step} from the root")


def few_in_a_period(evidence: Evidence) -> Facts:
    """Lemma 4.7 (refuted): a period of kind l has at most 8 C_l / C_1 requests for one HST edge."""
    run = run_of(evidence)
    for edge, group in run.mapped():
        for kind in run.kinds[1:]:
            most = max(Counter(kind.start(q.t) for q in group).values())
            what = f"C_1 times the requests mapped to edge {edge} in a period of {kind.duration}"
            yield AtMost(what, most * run.kinds[0].cost, 8 * kind.cost)


def edges_pay(evidence: Evidence) -> Facts:
    """Lemma 4.8 (refuted): an HST edge's credit is at most 8 times what OPT pays for it."""
    run = run_of(evidence)
    for edge, group in run.mapped():
        credit = len(group) * run.kinds[0].cost * run.tree.unit * 2 ** edge[0]
        yield AtMost(f"the credit mapped to edge {edge}", credit, 8 * run.tree.edge_optimum[edge])


def tree_pays_credits(evidence: Evidence) -> Facts:
    """Lemma 4.9 (refuted): the total credit is at most 64 times OPT on the HST."""
    run = run_of(evidence)
    yield AtMost("the sum of credits", run.credits, 64 * run.tree.optimum)


def against_the_tree(evidence: Evidence, factor: int) -> Facts:
    """ALG is at most `factor` * L times OPT on the HST, or twice that in the standard model."""
    run = run_of(evidence)
    limit = factor * run.rounding_loss * len(run.kinds) * run.tree.optimum
    yield AtMost("ALG", evidence.result.game.cost, limit)


def greedy_rule(evidence: Evidence) -> Facts:
    """`shortest-lease` pays at most for a shortest lease to the nearest connected point."""
    setting, replay = evidence.setting, evidence.instance.replay()
    acts = defaultdict(list)
    for act in evidence.result.solution:
        acts[act.after].append(act)
    for step, request in enumerate(evidence.requests, 1):
        replay.deliver(step)
        joined = reach(setting, dict(replay.referee.position()))  # type: ignore[call-overload]
        nearest = min(setting.metric.dist(request.at, point) for point in joined)
        paid = sum(map(replay.apply, acts[step]), ZERO)
        yield AtMost(f"the cost of step {step}", paid, min(setting.leases).cost * nearest)


def _meyerson_bound(evidence: Evidence) -> str:
    """Return the bound on `meyerson`. On a general metric it includes the embedding's stretch."""
    stretch = "" if isinstance(evidence.setting.metric, Line | Tree) else "32*H(n)*"
    return f"{8 if evidence.setting.model == 'interval' else 24}*{stretch}(log(L + 1) + 1)*OPT"


_THESIS, _BOTH = "Schmidt 2021, ", ("accumulate", "accumulate-repaired")
_PRINTED = ("accumulate",)

CLAIMS = [
    Claim(
        "one-pair",
        "a request leases at most one shortest path, with one kind",
        _THESIS + "section 4.4",
        "published",
        _BOTH,
        one_pair,
    ),
    Claim(
        "nested-trees",
        "a request joins the nearest node whose lease is as long, so each level is a rooted tree",
        _THESIS + "Observation 4.2",
        "published",
        _BOTH,
        nested_trees,
    ),
    Claim(
        "accumulate-rule",
        "an unconnected request takes the longest kind that neighbours of its class have paid for",
        _THESIS + "Algorithm 1",
        "published",
        _PRINTED,
        lease_kinds.as_printed,
    ),
    Claim(
        "repaired-rule",
        "a request takes the longest kind that those within d/4 would have spent on shorter ones",
        "its definition",
        "derived",
        ("accumulate-repaired",),
        lease_kinds.repaired,
    ),
    Claim(
        "disjoint-neighbours",
        "a long lease has enough neighbours, which it shares with none of its class and kind",
        _THESIS + "Lemma 4.3",
        "published",
        _PRINTED,
        disjoint_neighbours,
    ),
    Claim(
        "classes-pay",
        "C_l |W_j^l| <= C_1 |W_j|",
        _THESIS + "Lemma 4.4",
        "published",
        _PRINTED,
        classes_pay,
    ),
    Claim(
        "credits-pay",
        "ALG <= L * credits, and twice that in the standard model",
        _THESIS + "Lemma 4.5",
        "published",
        _PRINTED,
        credits_pay,
    ),
    Claim(
        "edge-on-the-way",
        "an edge of level j - 3 of the HST parts a request of class j from the root",
        _THESIS + "Lemma 4.6",
        "published",
        _PRINTED,
        edge_on_the_way,
    ),
    Claim(
        "few-in-a-period",
        "at most 8 C_l / C_1 requests of a period of kind l are mapped to one edge of the HST",
        _THESIS + "Lemma 4.7",
        "refuted",
        _PRINTED,
        few_in_a_period,
    ),
    Claim(
        "edges-pay",
        "the credit mapped to an edge of the HST is at most 8 times what OPT pays for it",
        _THESIS + "Lemma 4.8",
        "refuted",
        _PRINTED,
        edges_pay,
    ),
    Claim(
        "tree-pays-credits",
        "credits <= 64 OPT on a dominating HST, or any other constant times it",
        _THESIS + "Lemma 4.9",
        "refuted",
        _PRINTED,
        tree_pays_credits,
    ),
    Claim(
        "accumulate-cost",
        "ALG <= 64 L OPT on a dominating HST, and so O(L log k) OPT",
        _THESIS + "Theorem 4.1",
        "refuted",
        _PRINTED,
        lambda evidence: against_the_tree(evidence, 64),
    ),
    Claim(
        "repaired-cost",
        "ALG <= 63 L OPT on a dominating HST. In the standard model it is twice that, with OPT on "
        "the rounded and aligned leases",
        "the proof in docs/findings.md",
        "derived",
        ("accumulate-repaired",),
        lambda evidence: against_the_tree(evidence, 63),
    ),
    Claim(
        "meyerson-cost",
        "ALG <= 8 (log(L + 1) + 1) OPT on a line or a tree; times 3 in the standard model, and "
        "times 32 H(n) on other metrics",
        "Meyerson 2005",
        "derived",
        ("meyerson",),
        bound=_meyerson_bound,
    ),
    Claim(
        "greedy-rule",
        "a request costs at most the shortest lease to the nearest connected point",
        "its definition",
        "derived",
        ("shortest-lease",),
        greedy_rule,
    ),
]
