"""One service of `levels` with delay (Touitou 2023, Algorithm 2)."""

from algorithms.service.levels_books import Books, Entry, power
from algorithms.service.levels_forwarding import forward_time, residual_by_point
from arena.base.numbers import ZERO, Number
from arena.problems import service


def upon_critical(view: service.View, books: Books, critical: int) -> None:
    level = critical + 3
    triggers = [entry for entry in books.up_to(view, critical) if entry.residual(view.now) > 0]
    witnesses = [e for e in triggers if e.level is not None and e.level >= level - 4]
    books.start_service(view, level, witness=witnesses[0] if witnesses else None)
    centre = None if witnesses else centre_of_delay(view, books, triggers, level)

    eligible = books.up_to(view, level)
    for entry in eligible:
        invest(view, entry, view.now)
        if entry.ghost:
            view.trace("ghost-cleared", request=entry.request.id)
            del books.entries[entry.request.id]
    eligible = [entry for entry in eligible if not entry.ghost]

    tree, until = forward_time(view, eligible, 6 * power(level))
    for entry in books.tour(view, tree, eligible):
        invest(view, entry, until)
        books.raise_level(view, entry, level + 1)
    if centre is not None:
        books.relocate(view, centre)


def invest(view: service.View, entry: Entry, until: Number) -> None:
    """Raise the request's counter, so that it has no residual delay up to this time."""
    if (amount := entry.residual(until)) > 0:
        entry.invested += amount
        view.trace("invest", request=entry.request.id, amount=amount)


def centre_of_delay(
    view: service.View, books: Books, triggers: list[Entry], level: int
) -> int | None:
    """A point with more than 2^(level - 4) of the residual delay in a small ball around it.

    The paper takes any. This one has the most in its ball, and then the most on itself.
    """
    residual, radius = residual_by_point(triggers, view.now), power(level - 8)
    around = {
        centre: sum((residual[at] for at in residual if view.dist(centre, at) <= radius), ZERO)
        for centre in sorted(books.points)
    }
    best = max(around, key=lambda centre: (around[centre], residual.get(centre, ZERO)))
    return best if around[best] > power(level - 4) else None
