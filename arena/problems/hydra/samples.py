"""Generated Hydra games."""

from collections.abc import Callable

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import ONE
from arena.model.metrics import Tree
from arena.problems.hydra.model import Request, Setting
from arena.toolkit import generators

MAX_NODES = 200_000

# For each shape, the children of a node at each depth.
_SHAPES: dict[str, Callable[[int], list[int]]] = {
    "factorial": lambda k: list(range(k, 0, -1)),
    "star": lambda k: [k],
    "path": lambda k: [1] * k,
    "binary": lambda k: [2] * k,
    "complete": lambda k: [k] * k,
}


def regular_setting(*, tree: object = "factorial", k: object = 3) -> Setting:
    """A tree of height k, or a star of k leaves. Nodes are numbered level by level."""
    shape, size = Field(tree, "tree").one_of(_SHAPES), Field(k, "k").whole(1, MAX_NODES)
    parents: list[int] = []
    row = range(1)
    for fan in _SHAPES[shape](size):
        if row.stop + fan * len(row) > MAX_NODES:
            raise InputError(f"the {shape} tree for k = {k} has more than {MAX_NODES:,} nodes")
        parents += [parent for parent in row for _ in range(fan)]
        row = range(row.stop, len(parents) + 1)
    return Setting(Tree(0, ((parent, child, ONE) for child, parent in enumerate(parents, 1))))


def draw_setting(
    source: generators.Source, *, tree: object = None, k: object = None, n: object = None
) -> Setting:
    """Any tree of n nodes, or with `tree` or `k` a regular one."""
    if n is not None and (tree or k):
        raise InputError("set n for trees of any shape, or tree and k for a regular one")
    if n is None and (tree is not None or k is not None or source.integer(0, 4) == 4):
        shape = tree or ("factorial" if k else generators.one_of(source, list(_SHAPES)[:-1]))
        return regular_setting(tree=shape, k=source.integer(1, 3) if k is None else k)
    nodes = generators.size(source, "n", n, 1, 12)
    return Setting(generators.tree(source, nodes, 16 if n is None else nodes, lambda _: ONE))


def draw_requests(source: generators.Source, setting: Setting, most: int) -> list[Request]:
    most = min(most, setting.metric.n - 1)
    least = most if source.integer(0, 1) else 0
    board, requests = setting.board, []
    for pick in source.many(lambda s: s.integer(0, setting.metric.n), least, most):
        alive = list(board.walk_alive())
        requests.append(Request(alive[pick % len(alive)]))
        board = board.after(requests[-1].kill)
    return requests
