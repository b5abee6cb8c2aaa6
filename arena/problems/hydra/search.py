"""How the search varies a Hydra game. Any list of nodes is read as an order of kills."""

from collections.abc import Iterable

from arena.base.numbers import ONE
from arena.model.instance import Instance
from arena.model.metrics import Tree
from arena.model.problem import Search
from arena.problems.hydra.model import Request, Setting
from arena.toolkit.mutations.parent import Parent
from arena.toolkit.mutations.sequences import sequence_mutations


def legal_kills(tree: Tree, wishes: Iterable[int]) -> list[Request]:
    """A whole game that kills nodes in this order, ancestors first. More kills never cost less."""
    order: dict[int, None] = {}
    for node in (*wishes, *tree.leaves):
        if node not in order:
            order.update(dict.fromkeys(tree.path_to(node)))
    survivor = next(node for node in reversed(order) if not tree.children[node])
    return [Request(node) for node in order if node != survivor]


def _finish(parent: Parent, requests: list[Request]) -> Instance | None:
    return parent.child(legal_kills(parent.setting.metric, (request.kill for request in requests)))


def _fresh(parent: Parent, place: int) -> Request:
    """The node where the player stands, or any other."""
    visited = [act.action[1] for act in parent.acts if act.after <= place]
    anywhere = parent.rng.integer(0, parent.setting.metric.n - 1)
    return Request(parent.rng.choice([*visited[-1:], anywhere]))


def _swap_leaves(parent: Parent) -> Instance | None:
    """Change the order of the leaves alone. Inner nodes die as late as they can."""
    tree = parent.setting.metric
    killed = [request.kill for request in parent.requests if not tree.children[request.kill]]
    leaves = list(dict.fromkeys([*killed, *tree.leaves]))
    a, b = (parent.rng.integer(0, len(leaves) - 1) for _ in range(2))
    leaves[a], leaves[b] = leaves[b], leaves[a]
    return parent.child(legal_kills(tree, leaves))


def _regraft(parent: Parent) -> Instance | None:
    """Hang a subtree elsewhere, or grow a leaf."""
    tree, rng = parent.setting.metric, parent.rng
    if not parent.may_change("tree", "k"):
        return None
    may_grow = parent.may_change("n") and tree.n <= parent.most
    node, above = rng.integer(0, tree.n - 1 + may_grow), rng.integer(0, tree.n - 1)
    if node in tree.path_to(above):
        return None
    edges = [edge for edge in tree.edges if edge[1] != node] + [(above, node, ONE)]
    grafted = Tree(tree.root, edges)
    kills = legal_kills(grafted, (request.kill for request in parent.requests))
    return parent.child(kills, Setting(grafted))


SEARCH = Search([*sequence_mutations(_fresh, _finish), *[_swap_leaves] * 4, _regraft, _regraft])
