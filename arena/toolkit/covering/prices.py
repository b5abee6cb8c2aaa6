"""Drawing and varying prices. Their spread stays modest: some algorithms take time linear in it."""

from collections.abc import Callable, Iterable

from arena.base.numbers import ZERO, Mapper, Number, exact
from arena.model.instance import Instance
from arena.toolkit.generators import Source, one_of
from arena.toolkit.mutations.parent import Parent

# The search keeps the ratio of the most_expensive price to the least positive one within this.
MAX_SPREAD = 512

_UNIT, _POWERS, _WHOLE, _MIXED, _WIDE = (
    tuple(map(exact, menu))
    for menu in (
        (1, 1, 1, 1, 1, 0),
        (1, 0, 2, 4, 1, 2, 8),
        (1, 0, 2, 3, 4, 5, 6, 7),
        (1, 0, 2, "1/2", "3/2", "5/2", "1/3", "9/8", "15/8", 3),
        (1, 0, 2, 5, 16, 33, 64, 128),
    )
)


def price_list(source: Source) -> Callable[[Source], Number]:
    """A way to draw all the prices of one setting, so that they often tie."""
    menu = one_of(source, (_UNIT, _POWERS, _POWERS, _POWERS, _WHOLE, _WHOLE, _MIXED, _MIXED, _WIDE))
    return lambda source: one_of(source, menu)


def repairer(prices: Iterable[Number]) -> Mapper:
    """It makes each of these prices valid, and a speck, such as polishing leaves of a 0, free."""
    least = max(map(abs, prices), default=ZERO) / MAX_SPREAD
    return lambda price: abs(price) if abs(price) >= least else ZERO


def some_price(parent: Parent) -> Number:
    """One that the parent has already."""
    return parent.rng.choice(parent.instance.numbers() or [ZERO])


def change_price(parent: Parent) -> Instance | None:
    """Shift or scale a price, or snap it to 0 or to another. Its equals may go along."""
    rng = parent.rng
    if not parent.may_change() or not (values := parent.instance.numbers()):
        return None
    at = rng.integer(0, len(values) - 1)
    old, together = values[at], rng.random() < 0.3
    new = rng.choice(
        (
            abs(old + parent.signed()),
            old * parent.factor(),
            old * rng.choice((Number(2), Number(1, 2), Number(17, 16), Number(15, 16))),
            rng.choice(values),
            ZERO,
        )
    )
    changed = [new if i == at or (together and v == old) else v for i, v in enumerate(values)]
    return parent.instance.with_numbers(changed)
