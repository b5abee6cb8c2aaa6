"""Generated inputs for the node-weighted Steiner tree problem."""

from arena.base.fields import Field
from arena.base.numbers import ZERO, Number
from arena.problems.node_steiner.model import Request, Setting
from arena.problems.nonmetric_facility.samples import draw_order
from arena.toolkit import generators
from arena.toolkit.covering.prices import price_list


def regular_setting(*, n: object = 16) -> Setting:
    """A chain of free and unit nodes in turn, then a hub of weight 3/2 next to the free ones."""
    hub = Field(n, "n").whole(1, 100_000) - 1
    chain = ((node - 1, node) for node in range(1, hub))
    spokes = ((node, hub) for node in range(0, hub, 2))
    return Setting((*(Number(node % 2) for node in range(hub)), Number(3, 2)), (*chain, *spokes))


def draw_setting(source: generators.Source, *, n: object = None) -> Setting:
    """A connected graph. Mostly its even nodes are free, and only odd ones lie between them."""
    count, price = generators.size(source, "n", n, 1, 12), price_list(source)
    two_sided = source.integer(0, 2) > 0
    weights = tuple(ZERO if two_sided and not v % 2 else price(source) for v in range(count))

    def edge(source: generators.Source, node: int) -> tuple[int, int]:
        """To an earlier node. The one just before is likeliest, which makes for long paths."""
        step = 1 + two_sided
        return node - 1 - step * source.integer(0, (node - 1) // step) * source.integer(0, 1), node

    edges = [edge(source, node) for node in range(1, count)]
    if count > 2:
        edges += source.many(lambda s: edge(s, s.integer(2, count - 1)), 0, 2 * count)
    if count > 3 and source.integer(0, 1):
        hub = 1 + 2 * source.integer(0, count // 2 - 1)
        edges += [(min(v, hub), max(v, hub)) for v in range(0, count, 2)]
    return Setting(weights, tuple(sorted(set(edges))))


def draw_requests(source: generators.Source, setting: Setting, most: int) -> list[Request]:
    """From one component, and often only its free nodes, since terminals cost OPT as much."""
    start = source.integer(0, setting.n - 1)
    nodes = [node for node in range(setting.n) if setting.joins(node, start)]
    free = [node for node in nodes if not setting.weights[node]]
    pool = free if len(free) > 1 and source.integer(0, 1) else nodes
    return list(map(Request, draw_order(source, pool, most)))
