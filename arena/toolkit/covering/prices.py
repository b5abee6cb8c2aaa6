"""Draws and mutates prices.

The spread of prices, the ratio of the largest to the smallest positive one, is kept modest, because
some algorithms take time linear in it.
"""

from collections.abc import Callable, Iterable

from arena.base.numbers import ZERO, Mapper, Number, exact
from arena.model.instance import Instance
from arena.toolkit.generators import Source, one_of
from arena.toolkit.mutations.parent import Parent

# The largest spread that the search allows.
MAX_SPREAD = 512

# The lists that prices are drawn from. A repeated entry is more likely.
_UNIT = tuple(map(exact, (1, 1, 1, 1, 1, 0)))
_POWERS = tuple(map(exact, (1, 0, 2, 4, 1, 2, 8)))
_WHOLE = tuple(map(exact, (1, 0, 2, 3, 4, 5, 6, 7)))
_MIXED = tuple(map(exact, (1, 0, 2, "1/2", "3/2", "5/2", "1/3", "9/8", "15/8", 3)))
_WIDE = tuple(map(exact, (1, 0, 2, 5, 16, 33, 64, 128)))


def price_list(source: Source) -> Callable[[Source], Number]:
    """Pick a short list of prices, and return a function that draws one of them.

    Drawing all prices of a setting from one short list makes ties common.
    """
    choices = one_of(
        source, (_UNIT, _POWERS, _POWERS, _POWERS, _WHOLE, _WHOLE, _MIXED, _MIXED, _WIDE)
    )
    return lambda source: one_of(source, choices)


def repairer(prices: Iterable[Number]) -> Mapper:
    """Return a function that makes each of these prices valid.

    It takes the absolute value, and turns a price into 0 if it is too small for `MAX_SPREAD`. Such
    tiny prices arise when the search perturbs a price of 0.
    """
    least = max(map(abs, prices), default=ZERO) / MAX_SPREAD
    return lambda price: abs(price) if abs(price) >= least else ZERO


def some_price(parent: Parent) -> Number:
    """Draw one of the prices that the parent already has."""
    return parent.rng.choice(parent.instance.numbers() or [ZERO])


def change_price(parent: Parent) -> Instance | None:
    """Shift or scale a price, or set it to 0 or to another. Equal prices may change with it."""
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
