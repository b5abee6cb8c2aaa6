"""Claims about the players of the Hydra game (Schmidt 2021, section 5.2).

The tree has height h and L leaves. The rank of an alive node is the number of leaves below it, and
R is the number of leaves that are not dead. The level of a node is the height of its subtree. The
checks recompute the ranks from the kills, independently of the algorithms.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from arena.base.numbers import ZERO, Number, harmonic
from properties.claims.claim import AtMost, Claim, Equal, Facts, cost_bound
from properties.claims.evidence import Evidence, Snapshot


class _Kill(NamedTuple):
    """One step of the game: the killed node, and the ranks and snapshots before and after it."""

    step: int
    node: int
    ranks_before: dict[int, int]  # Of the alive nodes, in preorder.
    ranks: dict[int, int]
    before: Snapshot
    after: Snapshot


def _kills(evidence: Evidence) -> Iterator[_Kill]:
    tree = evidence.setting.metric
    leaves = dict.fromkeys(tree.preorder, 0)
    for leaf in tree.leaves:
        for node in tree.path_to(leaf):
            leaves[node] += 1
    alive, ranks = {tree.root}, {tree.root: leaves[tree.root]}
    for step, request, before, after in evidence.steps():
        alive = alive - {request.kill} | set(tree.children[request.kill])
        ranks_before, ranks = ranks, {node: leaves[node] for node in tree.preorder if node in alive}
        yield _Kill(step, request.kill, ranks_before, ranks, before, after)


def distribution(evidence: Evidence) -> Facts:
    """Section 5.2.1: HERC is at each alive node with probability rank / R."""
    for kill in _kills(evidence):
        total = sum(kill.ranks.values())
        wanted = {node: Number(rank, total) for node, rank in kill.ranks.items()}
        yield Equal(f"the distribution after step {kill.step}", kill.after.distribution, wanted)


def charge(evidence: Evidence) -> Facts:
    """Lemma 5.1: a step costs only what it takes to move the probability off the killed node.

    The probability of an inner node moves one edge down, to its children. That of a leaf is spread
    over the other alive nodes in proportion to their ranks, along shortest paths.
    """
    tree = evidence.setting.metric
    for kill in _kills(evidence):
        total = sum(kill.ranks_before.values())
        if tree.children[kill.node]:
            wanted = Number(kill.ranks_before[kill.node], total)
        else:
            travel = sum(rank * tree.dist(kill.node, node) for node, rank in kill.ranks.items())
            wanted = Number(travel) / (total * (total - 1))
        yield Equal(f"the cost of step {kill.step}", kill.after.cost - kill.before.cost, wanted)


def potential(factor: int) -> Callable[[Evidence], Facts]:
    """Return the check of Lemma 5.3: a step costs at most the decrease of the potential.

    The potential is `factor` * h * H(R) plus the expected level of the player's node. The thesis
    has the factor 4.
    """

    def facts(evidence: Evidence) -> Facts:
        tree = evidence.setting.metric

        def value(ranks: dict[int, int], state: Snapshot) -> Number:
            levels = sum((p * tree.level[node] for node, p in state.distribution.items()), ZERO)
            return factor * int(tree.level[tree.root]) * harmonic(sum(ranks.values())) + levels

        for kill in _kills(evidence):
            drop = value(kill.ranks_before, kill.before) - value(kill.ranks, kill.after)
            yield AtMost(f"the cost of step {kill.step}", kill.after.cost - kill.before.cost, drop)

    return facts


def first_in_preorder(evidence: Evidence) -> Facts:
    """`dfs` is always at the first alive node in preorder."""
    for kill in _kills(evidence):
        wanted = {next(iter(kill.ranks)): 1}
        yield Equal(f"the position after step {kill.step}", kill.after.distribution, wanted)


def one_traversal(evidence: Evidence) -> Facts:
    """`dfs` pays at most for one traversal of the tree, without the final return to the root."""
    tree, game = evidence.setting.metric, evidence.result.game
    yield AtMost("ALG", game.cost, 2 * (tree.n - 1) - tree.depth[game.referee.position()])


_THESIS = "Schmidt 2021, "
_HERC, _DFS = ("herc",), ("dfs",)

CLAIMS = [
    cost_bound("herc-cost", "4*h*H(L) + h", _THESIS + "Theorem 5.1", "published", _HERC),
    cost_bound("herc-cost-sharper", "2*h*(H(L) - 1) + h", _THESIS + "Lemma 5.3", "derived", _HERC),
    Claim(
        "herc-distribution",
        "each alive node has probability rank / R, with R leaves not dead",
        _THESIS + "section 5.2.1",
        "published",
        _HERC,
        distribution,
    ),
    Claim(
        "herc-charge",
        "only the killed node's probability moves, each part by the shortest way",
        _THESIS + "Lemma 5.1",
        "published",
        _HERC,
        charge,
    ),
    Claim(
        "herc-potential",
        "a step costs at most the drop of 4h H(R) + the expected level",
        _THESIS + "Lemma 5.3",
        "published",
        _HERC,
        potential(4),
    ),
    Claim(
        "herc-potential-sharper",
        "a step costs at most the drop of 2h H(R) + the expected level",
        _THESIS + "Lemma 5.3",
        "derived",
        _HERC,
        potential(2),
    ),
    Claim(
        "dfs-position",
        "it stands on the first alive node in preorder",
        "its definition",
        "derived",
        _DFS,
        first_in_preorder,
    ),
    Claim(
        "dfs-cost",
        "ALG <= 2(n - 1) - the depth of its last node",
        _THESIS + "section 5.2",
        "derived",
        _DFS,
        one_traversal,
    ),
]
