"""The mutations with which the search varies an input of the node-weighted Steiner problem."""

from collections.abc import Iterable

from arena.base.numbers import ZERO, Number
from arena.model.instance import Instance
from arena.model.problem import Search
from arena.problems.node_steiner.model import Request, Setting
from arena.problems.nonmetric_facility.search import unrequested
from arena.toolkit.covering.prices import change_price, some_price
from arena.toolkit.mutations.parent import Parent
from arena.toolkit.mutations.sequences import sequence_mutations

# No mutation raises the number of nodes beyond this.
MAX_NODES = 80

Edge = tuple[int, int]


def _fresh(parent: Parent, place: int) -> Request:
    """Draw a request to insert, if possible for a node that is not yet requested."""
    return Request(unrequested(parent, range(parent.setting.n)))


def _node(parent: Parent) -> int:
    """Draw a terminal, a node that the algorithm bought, one that OPT bought, or any node."""
    terminals = [request.at for request in parent.requests]
    online = [act.action[1] for act in parent.acts]
    offline = [act.action[1] for act in parent.offline]
    any_node = list(range(parent.setting.n))
    candidates = parent.rng.choice([terminals, online, offline, any_node])
    node: int = parent.rng.choice(candidates or any_node)
    return node


def _child(parent: Parent, setting: Setting, requests: Iterable[Request]) -> Instance | None:
    """Build the child, or return None if its size is not allowed or its graph is disconnected."""
    old, room = parent.setting.n, min(MAX_NODES, 4 * parent.max_requests + 8)
    allowed = parent.may_change() if setting.n == old else parent.may_change("n")
    if not allowed or not 0 < setting.n <= max(old, room):
        return None
    if any(label != 0 for label in setting.component):
        return None
    # Repeated requests change nothing, so they are dropped to make room for new ones.
    return parent.child(dict.fromkeys(requests), setting)


def _edited(
    parent: Parent,
    weights: Iterable[Number] = (),
    more: Iterable[Edge] = (),
    fewer: Iterable[Edge] = (),
    terminals: Iterable[int] = (),
) -> Instance | None:
    """Build a child with new nodes of these `weights`, and `terminals` appended to the requests.

    The edges in `more` are added, and those in `fewer` are removed.
    """
    if not parent.may_change():
        return None
    old: Setting = parent.setting
    edges = {(min(e), max(e)) for e in (*old.edges, *more) if e[0] != e[1]}
    edges -= {(min(e), max(e)) for e in fewer}
    setting = Setting((*old.weights, *weights), tuple(sorted(edges)))
    return _child(parent, setting, [*parent.requests, *map(Request, terminals)])


def _add_edge(parent: Parent) -> Instance | None:
    return _edited(parent, more=[(_node(parent), _node(parent))])


def _move_or_drop_edge(parent: Parent) -> Instance | None:
    if not parent.setting.edges:
        return None
    edge = parent.rng.choice(parent.setting.edges)
    moved = parent.rng.choice(edge), _node(parent)
    if parent.rng.integer(0, 1):
        return _edited(parent, more=[moved], fewer=[edge])
    return _edited(parent, fewer=[edge])


def _subdivide(parent: Parent) -> Instance | None:
    """Put a new node in the middle of an edge."""
    if not parent.setting.edges:
        return None
    (u, v), new = parent.rng.choice(parent.setting.edges), parent.setting.n
    return _edited(parent, [some_price(parent)], [(u, new), (new, v)], [(u, v)])


def _bypass(parent: Parent) -> Instance | None:
    """Add a node that is adjacent to two existing nodes, or to every terminal."""
    ends = parent.rng.choice(([_node(parent), _node(parent)], [r.at for r in parent.requests]))
    return _edited(parent, [some_price(parent)], [(end, parent.setting.n) for end in ends])


def _copy_nodes(parent: Parent) -> Instance | None:
    """Copy one node, or all that the algorithm bought for one request, with edges and requests."""
    rng, setting = parent.rng, parent.setting
    step = parent.random_index() + 1
    together = [act.action[1] for act in parent.acts if act.after == step]
    nodes = dict.fromkeys(rng.choice(([_node(parent)], together, together)))
    twin = {node: new for new, node in enumerate(nodes, setting.n)}
    edges = [(twin[u], twin.get(v, v)) for u in twin for v in setting.neighbours[u]]
    terminals = [twin[request.at] for request in parent.requests if request.at in twin]
    return _edited(parent, [setting.weights[node] for node in twin], edges, (), terminals)


def _new_terminal(parent: Parent) -> Instance | None:
    """Add a free terminal, with one edge to the graph and a second path through a new node."""
    new = parent.setting.n
    edges = [(new, _node(parent)), (new, new + 1), (new + 1, _node(parent))]
    return _edited(parent, [ZERO, some_price(parent)], edges, (), [new])


def _drop_node(parent: Parent) -> Instance | None:
    """Remove a node, and sometimes join its neighbours to each other."""
    if not parent.may_change("n"):
        return None
    gone, bridged = parent.rng.randrange(parent.setting.n), parent.rng.random() < 0.3
    return _child(parent, *parent.setting.without(gone, parent.requests, bridged=bridged))


def _swap_nodes(parent: Parent) -> Instance | None:
    """Exchange the numbers of two nodes, since an algorithm may break ties by number."""
    if not parent.may_change():
        return None
    order, a, b = list(range(parent.setting.n)), _node(parent), _node(parent)
    order[a], order[b] = b, a
    return _child(parent, *parent.setting.only(order, parent.requests))


# A mutation that is listed several times is chosen more often.
SEARCH = Search(
    [
        *sequence_mutations(_fresh),
        *[_add_edge, _move_or_drop_edge, _move_or_drop_edge, _subdivide, _bypass, _swap_nodes],
        *[_copy_nodes, _copy_nodes, _new_terminal, _drop_node, _drop_node],
        *[change_price] * 4,
    ]
)
