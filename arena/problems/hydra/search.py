"""How the search varies a Hydra game. Any list of nodes is repaired to a legal order of kills."""

from collections.abc import Iterable, Mapping
from random import Random
from typing import Any

from arena.base.numbers import ONE
from arena.model.instance import Instance
from arena.model.metrics import Tree
from arena.model.problem import Search
from arena.problems.hydra.model import Request, Setting
from arena.toolkit.mutations.parent import Parent
from arena.toolkit.mutations.sequences import sequence_mutations


def legal_kills(tree: Tree, preferred: Iterable[int]) -> list[Request]:
    """Return a complete game that follows the preferred order of kills as far as is legal.

    Each node is killed after its ancestors, and the nodes that are not listed come last. The last
    leaf survives. Completing the game loses nothing, since more kills never lower the cost.
    """
    order: dict[int, None] = {}
    for node in (*preferred, *tree.leaves):
        if node not in order:
            order.update(dict.fromkeys(tree.path_to(node)))
    survivor = next(node for node in reversed(order) if not tree.children[node])
    return [Request(node) for node in order if node != survivor]


def _legal_child(parent: Parent, requests: list[Request]) -> Instance | None:
    """Build the mutated instance from a list of kills that may be illegal."""
    return parent.child(legal_kills(parent.setting.metric, (request.kill for request in requests)))


def _new_request(parent: Parent, place: int) -> Request:
    """Choose a kill for index `place`: the node where the player then stands, or any."""
    visited = [act.action[1] for act in parent.acts if act.after <= place]
    anywhere = parent.rng.integer(0, parent.setting.metric.n - 1)
    return Request(parent.rng.choice([*visited[-1:], anywhere]))


def _swap_leaves(parent: Parent) -> Instance | None:
    """Swap two leaves in the order of kills. Inner nodes are killed as late as possible."""
    tree = parent.setting.metric
    killed = [request.kill for request in parent.requests if not tree.children[request.kill]]
    leaves = list(dict.fromkeys([*killed, *tree.leaves]))
    a, b = (parent.rng.integer(0, len(leaves) - 1) for _ in range(2))
    leaves[a], leaves[b] = leaves[b], leaves[a]
    return parent.child(legal_kills(tree, leaves))


def _regraft(parent: Parent) -> Instance | None:
    """Attach a subtree to another parent, or add a new leaf."""
    tree, rng = parent.setting.metric, parent.rng
    if not parent.may_change("tree", "k"):
        return None
    may_grow = parent.may_change("n") and tree.n <= parent.max_requests
    # The number tree.n stands for a new leaf.
    node = rng.integer(0, tree.n if may_grow else tree.n - 1)
    above = rng.integer(0, tree.n - 1)
    if node in tree.path_to(above):
        return None
    edges = [edge for edge in tree.edges if edge[1] != node] + [(above, node, ONE)]
    grafted = Tree(tree.root, edges)
    kills = legal_kills(grafted, (request.kill for request in parent.requests))
    return parent.child(kills, Setting(grafted))


def larger_sizes(rng: Random, scale: int, fixed: Mapping[str, Any]) -> dict[str, Any] | None:
    """Return a random tree or a regular one, with a few times `scale` nodes."""
    if "n" in fixed or "k" in fixed:
        return None
    shape = fixed.get("tree") or rng.choice((None, "star", "binary", "factorial"))
    if shape is None:
        return {"n": 4 * scale}
    if shape in ("star", "path"):
        return {"tree": shape, "k": 4 * scale}
    if shape == "binary":
        return {"tree": shape, "k": scale.bit_length()}
    return {"tree": shape, "k": 4 if scale < 48 or shape == "complete" else 5}


# A mutation that is listed several times is chosen that much more often.
SEARCH = Search(
    [*sequence_mutations(_new_request, _legal_child), *[_swap_leaves] * 4, _regraft, _regraft],
    larger_sizes=larger_sizes,
    is_served=lambda node, request: node != request.kill,
)
