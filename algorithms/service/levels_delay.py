"""One service of `levels` with delay (Touitou 2023, Algorithm 2)."""

from algorithms.service.levels_forwarding import forward_time, residual_by_point
from algorithms.service.levels_state import LevelsState, RequestState, power
from arena.base.numbers import ZERO, Number
from arena.problems import service


def upon_critical(view: service.View, state: LevelsState, critical: int) -> None:
    """Algorithm 2: perform the service that starts when level `critical` becomes critical."""
    level = critical + 3
    triggers = [entry for entry in state.up_to(view, critical) if entry.residual(view.now) > 0]
    witnesses = [e for e in triggers if e.level is not None and e.level >= level - 4]
    state.start_service(view, level, witness=witnesses[0] if witnesses else None)
    centre = None if witnesses else centre_of_delay(view, state, triggers, level)

    # Pay for the delay that the eligible requests have accumulated so far.
    eligible = state.up_to(view, level)
    for entry in eligible:
        invest(view, entry, view.now)
        if entry.ghost:
            view.trace("ghost-cleared", request=entry.request.id)
            del state.entries[entry.request.id]
    eligible = [entry for entry in eligible if not entry.ghost]

    # Serve some of them, and pay in advance for the delay of the others.
    tree, until = forward_time(view, eligible, 6 * power(level))
    for entry in state.tour(view, tree, eligible):
        invest(view, entry, until)
        state.raise_level(view, entry, level + 1)
    if centre is not None:
        state.relocate(view, centre)


def invest(view: service.View, entry: RequestState, until: Number) -> None:
    """Raise the request's investment counter, so that it has no residual delay before `until`."""
    if (amount := entry.residual(until)) > 0:
        entry.invested += amount
        view.trace("invest", request=entry.request.id, amount=amount)


def centre_of_delay(
    view: service.View, state: LevelsState, triggers: list[RequestState], level: int
) -> int | None:
    """Return the point to which a primary service moves the server, or None if it stays.

    The ball of radius 2^(level - 8) around the point must hold more than 2^(level - 4) of the
    triggers' residual delay. The paper allows any such point. This takes the one with the most
    delay in its ball, and at a tie the one with the most delay at the point itself.
    """
    residual, radius = residual_by_point(triggers, view.now), power(level - 8)
    around = {
        centre: sum((residual[at] for at in residual if view.dist(centre, at) <= radius), ZERO)
        for centre in sorted(state.points)
    }
    best = max(around, key=lambda centre: (around[centre], residual.get(centre, ZERO)))
    return best if around[best] > power(level - 4) else None
