"""Generates inputs of the node-weighted Steiner tree problem: fixed and random ones."""

from arena.base.fields import Field
from arena.base.numbers import ZERO, Number
from arena.problems.node_steiner.model import Request, Setting
from arena.problems.nonmetric_facility.samples import draw_order
from arena.toolkit import generators
from arena.toolkit.covering.prices import price_list


def regular_setting(*, n: object = 16) -> Setting:
    """Return a path whose weights alternate between 0 and 1, plus a hub.

    The hub is the last node. It has weight 3/2, and is adjacent to all nodes of weight 0.
    """
    hub = Field(n, "n").whole(1, 100_000) - 1
    chain = ((node - 1, node) for node in range(1, hub))
    spokes = ((node, hub) for node in range(0, hub, 2))
    return Setting((*(Number(node % 2) for node in range(hub)), Number(3, 2)), (*chain, *spokes))


def draw_setting(source: generators.Source, *, n: object = None) -> Setting:
    """Draw a connected graph. It is usually bipartite, with free even nodes on one side."""
    count, price = generators.size(source, "n", n, 1, 12), price_list(source)
    bipartite = source.integer(0, 2) > 0
    weights = tuple(ZERO if bipartite and not v % 2 else price(source) for v in range(count))

    def edge(source: generators.Source, node: int) -> tuple[int, int]:
        """Draw an edge to an earlier node, most often the previous one, to make long paths."""
        step = 2 if bipartite else 1
        return node - 1 - step * source.integer(0, (node - 1) // step) * source.integer(0, 1), node

    edges = [edge(source, node) for node in range(1, count)]
    if count > 2:
        edges += source.many(lambda s: edge(s, s.integer(2, count - 1)), 0, 2 * count)
    if count > 3 and source.integer(0, 1):
        hub = 1 + 2 * source.integer(0, count // 2 - 1)
        edges += [(min(v, hub), max(v, hub)) for v in range(0, count, 2)]
    return Setting(weights, tuple(sorted(set(edges))))


def draw_requests(source: generators.Source, setting: Setting, most: int) -> list[Request]:
    """Draw at most `most` terminals from one component.

    Often only free nodes are used, since OPT pays a terminal's weight too, which lowers the ratio.
    """
    start = source.integer(0, setting.n - 1)
    nodes = [node for node in range(setting.n) if setting.joins(node, start)]
    free = [node for node in nodes if not setting.weights[node]]
    candidates = free if len(free) > 1 and source.integer(0, 1) else nodes
    return list(map(Request, draw_order(source, candidates, most)))
