"""Generated inputs for non-metric facility location."""

from collections.abc import Sequence

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO
from arena.problems.nonmetric_facility.model import Request, Setting
from arena.toolkit import generators
from arena.toolkit.covering.prices import price_list

MAX_BITS = 16
MAX_PAIRS = MAX_BITS << MAX_BITS


def bit_graph(bits: Field, numbers: Field) -> Setting:
    """A unit facility for each bit, with a free edge to each client that has this bit on.

    The clients are the highest `numbers` of that many bits, and by default all of them.
    """
    width = bits.whole(1, MAX_BITS if numbers.value is None else 1000)
    count = 1 << width if numbers.value is None else numbers.whole(1)
    if width * count > MAX_PAIRS:
        raise InputError(f"{bits.place} times {numbers.place} may be at most {MAX_PAIRS:,}")
    edges = ((c, f, ZERO) for c in range(count) for f in range(width) if (c - count) >> f & 1)
    return Setting((ONE,) * width, count, tuple(edges))


def regular_setting(*, facilities: object = 4, clients: object = None) -> Setting:
    """The graph of the bit game, with a client for each set of facilities."""
    return bit_graph(Field(facilities, "facilities"), Field(clients, "clients"))


def draw_graph(
    source: generators.Source, facilities: Field, clients: Field, *, free: bool
) -> Setting:
    """Some client has an edge, and seldom one has none. With `free` all edges cost nothing."""
    width = generators.size(source, facilities.place, facilities.value, 1, 7)
    price, density = price_list(source), source.integer(1, 3)
    length = price_list(source) if source.integer(0, 3) == 3 else price
    opening = tuple(price(source) for _ in range(width))

    def row(source: generators.Source) -> list[int]:
        most = min(width, 12) * density // 2
        ends = source.many(lambda s: s.integer(0, width - 1), 1, max(1, most))
        return [] if source.integer(0, 15) == 15 else sorted(set(ends))

    count = None if clients.value is None else clients.whole(1, 1000)
    rows = source.many(row, count or 1, count or 8)
    rows[0] = rows[0] or [0]
    edges = ((c, f, ZERO if free else length(source)) for c, ends in enumerate(rows) for f in ends)
    return Setting(opening, len(rows), tuple(edges))


def draw_setting(
    source: generators.Source, *, facilities: object = None, clients: object = None
) -> Setting:
    sizes = Field(facilities, "facilities"), Field(clients, "clients")
    return draw_graph(source, *sizes, free=source.integer(0, 4) == 4)


def draw_order(source: generators.Source, options: Sequence[int], most: int) -> list[int]:
    """At most `most` of the options, seldom with a repeat."""
    left, order = list(options), list[int]()
    if not left:
        return order
    top = len(left) - 1
    picks = source.many(lambda s: (s.integer(0, top), s.integer(0, 7)), 0, min(most, top + 3))
    for pick, again in picks:
        repeat = order and (again == 7 or not left)
        order.append(order[pick % len(order)] if repeat else left.pop(pick % len(left)))
    return order


def draw_requests(source: generators.Source, setting: Setting, most: int) -> list[Request]:
    return list(map(Request, draw_order(source, list(setting.reach.filled), most)))
