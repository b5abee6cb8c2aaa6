"""Fixed and random Hydra games, built from the size options."""

from collections.abc import Callable

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import ONE
from arena.model.metrics import Tree
from arena.problems.hydra.model import Request, Setting
from arena.toolkit import generators

MAX_NODES = 200_000

# For each shape, a function from k to the number of children of a node at each depth.
_SHAPES: dict[str, Callable[[int], list[int]]] = {
    "factorial": lambda k: list(range(k, 0, -1)),
    "star": lambda k: [k],
    "path": lambda k: [1] * k,
    "binary": lambda k: [2] * k,
    "complete": lambda k: [k] * k,
}


def regular_setting(*, tree: object = "factorial", k: object = 3) -> Setting:
    """Build a tree of height k, or a star of k leaves, numbered level by level."""
    shape, size = Field(tree, "tree").one_of(_SHAPES), Field(k, "k").whole(1, MAX_NODES)
    parents: list[int] = []
    row = range(1)
    for degree in _SHAPES[shape](size):
        if row.stop + degree * len(row) > MAX_NODES:
            raise InputError(f"the {shape} tree for k = {k} has more than {MAX_NODES:,} nodes")
        parents += [parent for parent in row for _ in range(degree)]
        row = range(row.stop, len(parents) + 1)
    return Setting(Tree(0, ((parent, child, ONE) for child, parent in enumerate(parents, 1))))


def draw_setting(
    source: generators.Source, *, tree: object = None, k: object = None, n: object = None
) -> Setting:
    """Draw a tree of any shape with n nodes, or a regular one if `tree` or `k` is given."""
    if n is not None and (tree or k):
        raise InputError("set n for trees of any shape, or tree and k for a regular one")
    if n is None and (tree is not None or k is not None or source.integer(0, 4) == 4):
        if tree:
            shape = tree
        elif k:
            shape = "factorial"
        else:
            shape = generators.one_of(source, list(_SHAPES)[:-1])
        return regular_setting(tree=shape, k=source.integer(1, 3) if k is None else k)
    nodes = generators.size(source, "n", n, 1, 12)
    return Setting(generators.tree(source, nodes, 16 if n is None else nodes, lambda _: ONE))


def draw_requests(source: generators.Source, setting: Setting, most: int) -> list[Request]:
    """Draw at most `most` legal kills. Half of the time it draws as many as it can."""
    most = min(most, setting.metric.n - 1)
    least = most if source.integer(0, 1) else 0
    board, requests = setting.board, []
    for pick in source.many(lambda s: s.integer(0, setting.metric.n), least, most):
        alive = list(board.walk_alive())
        requests.append(Request(alive[pick % len(alive)]))
        board = board.after(requests[-1].kill)
    return requests
