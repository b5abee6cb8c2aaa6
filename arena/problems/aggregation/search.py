"""How the search varies an aggregation input."""

from collections.abc import Sequence

from arena.model.instance import Instance
from arena.model.metrics import Metric, Tree
from arena.model.problem import Search
from arena.problems.aggregation.model import Request
from arena.toolkit.mutations import spaces
from arena.toolkit.mutations.enlarging import TimedEnlargements
from arena.toolkit.mutations.parent import Parent
from arena.toolkit.mutations.timing import TimedMutations, change_waiting


def _some_leaf(parent: Parent, metric: Metric, near: int) -> tuple[Metric, int]:
    """Choose a leaf: `near`, a random one, or a new one attached to the path to `near`.

    Returns the tree, which may have grown, and the leaf.
    """
    rng, tree = parent.rng, metric if isinstance(metric, Tree) else parent.setting.metric
    if rng.random() < 0.6 or not spaces.has_room(parent, tree):
        return tree, rng.choice((near, rng.choice(tree.leaves)))
    anchor = rng.choice(tree.path_to(near))
    weight = rng.choice((parent.amount(), tree.weight[anchor] / 2, tree.weight[near]))
    return Tree(tree.root, [*tree.edges, (anchor, tree.n, weight)]), tree.n


def _tidy(parent: Parent, metric: Metric, requests: Sequence[Request]) -> Instance | None:
    """Build the mutated instance.

    A request whose node is no longer a leaf moves down to one. If the size may change, branches
    without requests are removed.
    """
    setting, moved = parent.setting.on(metric), []
    for request in requests[: parent.max_requests]:
        while below := setting.metric.children[request.at]:
            request = request._replace(at=below[0])
        moved.append(request)
    if parent.may_change("n"):
        setting, moved = setting.trimmed(moved)
    return parent.child(moved, setting)


_TIMED = TimedMutations(lambda parent, action: action[1:], choose_point=_some_leaf, tidy=_tidy)
SEARCH = Search(
    [*_TIMED.all(), change_waiting, change_waiting], enlargements=TimedEnlargements().all()
)
