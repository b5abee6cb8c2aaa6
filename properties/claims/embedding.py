"""Claims about the random HST into which an algorithm for trees embeds a general metric.

The embedding is that of Fakcharoenphol, Rao and Talwar 2004, compressed to depth log n. An HST
(hierarchically separated tree) is a tree in which each edge weighs at least twice as much as any
edge below it.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations

from arena.base.numbers import ZERO, Number, harmonic
from arena.model.coin import all_outcomes
from arena.model.metrics import Metric
from arena.model.metrics.embedding import Embedding, embed, is_hst
from properties.claims.claim import AtMost, Claim, Facts, Holds
from properties.claims.evidence import Evidence
from properties.claims.waiting import events

# The expected stretch is computed by enumerating all trees, of which there are about n! n^2 / 2.
MAX_POINTS = 4


def _embeds(evidence: Evidence) -> bool:
    return bool(events(evidence, "embedding"))


def dominates(evidence: Evidence) -> Facts:
    """The tree is an HST of depth at most log n, and its distances dominate the metric's.

    Each node stands for a point of the metric, its `home`. Only the first 100 nodes are compared.
    """
    metric, embedding = evidence.setting.metric, events(evidence, "embedding")[0][1]["embedding"]
    tree, home = embedding.tree, embedding.home
    yield Holds(is_hst(tree), "the tree is no HST")
    yield AtMost("2 to the tree's depth", 2 ** max(tree.depth), metric.n)
    for a, b in combinations(range(min(tree.n, 100)), 2):
        yield AtMost(
            f"the real distance of nodes {a} and {b}",
            metric.dist(home[a], home[b]),
            tree.dist(a, b),
        )


def pays_no_more_than_the_tree(evidence: Evidence) -> Facts:
    """The run costs no more in the real metric than the simulated run costs in the tree."""
    for _, fact in events(evidence, "tree cost")[-1:]:
        yield AtMost("the real cost of the run", evidence.result.game.cost, fact["cost"])


def every_embedding(metric: Metric) -> Iterator[tuple[Number, Embedding]]:
    """Yield (probability, embedding) for every outcome of the embedding's random choices."""
    return all_outcomes(lambda coin: embed(metric, coin))


@lru_cache(maxsize=64)
def _expected_distances(metric: Metric) -> dict[tuple[int, int], Number]:
    """Return the expected tree distance of each pair of points."""
    trees, pairs = list(every_embedding(metric)), combinations(range(metric.n), 2)
    return {pair: sum((p * e.tree.dist(*pair) for p, e in trees), ZERO) for pair in pairs}


def expected_stretch(evidence: Evidence) -> Facts:
    """The expected tree distance of two points is at most 32 H(n) times their real distance."""
    metric = evidence.setting.metric
    for (a, b), expected in _expected_distances(metric).items():
        limit = 32 * harmonic(metric.n) * metric.dist(a, b)
        yield AtMost(f"the expected tree distance of {a} and {b}", expected, limit)


_FRT, _ALGORITHMS = "Fakcharoenphol, Rao and Talwar 2004", ("explore", "embedded", "preemptive")

CLAIMS = [
    Claim(
        "domination",
        "the tree is an HST of depth at most log n, and shortens no distance",
        _FRT,
        "derived",
        _ALGORITHMS,
        dominates,
        applies=_embeds,
    ),
    Claim(
        "stretch",
        f"the expected stretch is at most 32 H(n); checked up to {MAX_POINTS} points",
        _FRT,
        "derived",
        _ALGORITHMS,
        expected_stretch,
        applies=lambda evidence: _embeds(evidence) and evidence.setting.metric.n <= MAX_POINTS,
    ),
    Claim(
        "real-cost",
        "a run costs at most what it does in the tree",
        "its definition",
        "derived",
        _ALGORITHMS,
        pays_no_more_than_the_tree,
    ),
]
