"""Generates inputs of non-metric facility location: a fixed setting, and random inputs."""

from collections.abc import Sequence

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO
from arena.problems.nonmetric_facility.model import Request, Setting
from arena.toolkit import generators
from arena.toolkit.covering.prices import price_list

# Limits on a bit graph: its facilities if it has all clients, and its facilities times clients.
MAX_BITS = 16
MAX_PAIRS = MAX_BITS << MAX_BITS


def bit_graph(bits: Field, numbers: Field) -> Setting:
    """Return the graph of the bit game, in which facilities are bits and clients are numbers.

    Each facility costs 1, and has a free edge to every client whose number has that bit set. The
    clients are the largest `numbers` integers of `bits` bits, and by default all of them.
    """
    width = bits.whole(1, MAX_BITS if numbers.value is None else 1000)
    count = 1 << width if numbers.value is None else numbers.whole(1)
    if width * count > MAX_PAIRS:
        raise InputError(f"{bits.place} times {numbers.place} may be at most {MAX_PAIRS:,}")
    edges = []
    for client in range(count):
        # In two's complement, -count to -1 end in the bits of the largest `count` integers.
        pattern = client - count
        edges += [(client, bit, ZERO) for bit in range(width) if pattern >> bit & 1]
    return Setting((ONE,) * width, count, tuple(edges))


def regular_setting(*, facilities: object = 4, clients: object = None) -> Setting:
    """Return the graph of the bit game, by default with a client for each set of facilities."""
    return bit_graph(Field(facilities, "facilities"), Field(clients, "clients"))


def draw_graph(
    source: generators.Source, facilities: Field, clients: Field, *, free: bool
) -> Setting:
    """Draw a graph. With `free`, all edges cost nothing.

    The first client always has an edge, and the others rarely have none.
    """
    width = generators.size(source, facilities.place, facilities.value, 1, 7)
    price, density = price_list(source), source.integer(1, 3)
    edge_cost = price_list(source) if source.integer(0, 3) == 3 else price
    opening = tuple(price(source) for _ in range(width))

    def row(source: generators.Source) -> list[int]:
        most = min(width, 12) * density // 2
        ends = source.many(lambda s: s.integer(0, width - 1), 1, max(1, most))
        return [] if source.integer(0, 15) == 15 else sorted(set(ends))

    count = None if clients.value is None else clients.whole(1, 1000)
    rows = source.many(row, count or 1, count or 8)
    rows[0] = rows[0] or [0]
    edges = (
        (c, f, ZERO if free else edge_cost(source)) for c, ends in enumerate(rows) for f in ends
    )
    return Setting(opening, len(rows), tuple(edges))


def draw_setting(
    source: generators.Source, *, facilities: object = None, clients: object = None
) -> Setting:
    """Draw a setting. A size that is None is chosen at random."""
    sizes = Field(facilities, "facilities"), Field(clients, "clients")
    return draw_graph(source, *sizes, free=source.integer(0, 4) == 4)


def draw_order(source: generators.Source, options: Sequence[int], most: int) -> list[int]:
    """Draw a sequence of at most `most` of the options, which rarely repeats one."""
    left, order = list(options), list[int]()
    if not left:
        return order
    top = len(left) - 1
    picks = source.many(lambda s: (s.integer(0, top), s.integer(0, 7)), 0, min(most, top + 3))
    for pick, again in picks:
        if order and (again == 7 or not left):
            order.append(order[pick % len(order)])
        else:
            order.append(left.pop(pick % len(left)))
    return order


def draw_requests(source: generators.Source, setting: Setting, most: int) -> list[Request]:
    """Draw at most `most` requests, for clients that have an edge."""
    return list(map(Request, draw_order(source, list(setting.reach.filled), most)))
