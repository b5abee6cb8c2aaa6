"""Builds a good solution from the relaxation's guess, by improving one window at a time."""

from dataclasses import replace

from arena.base.time_limits import solver_clock
from arena.toolkit.grouping.integer_program import by_program
from arena.toolkit.grouping.model import Choice, GroupingInstance, Options

# A window holds at least this many requests, and enough for about this many purchases.
_WINDOW = 250
_GROUPS_IN_WINDOW = 12


def improve(
    instance: GroupingInstance, guess: list[Choice], options: Options, stop: float
) -> list[Choice]:
    """Improve the guess until the time `stop`, using the choices in `options`.

    Each window of consecutive requests is solved again by the integer program. What the requests
    outside the window buy is free for it.
    """
    bought, count = set(guess), len(guess)
    choices = [
        next((choice for choice in listed if choice in bought), own)
        for own, listed in zip(guess, options, strict=True)
    ]
    size = max(_WINDOW, _GROUPS_IN_WINDOW * count // len(bought))
    # The windows of the second pass straddle the borders of the first.
    for start in [*range(0, count, size), *range(size // 2, count - size // 2, size)]:
        if (seconds := stop - solver_clock()) <= 0:
            break
        window = slice(start, start + size)
        part, old = replace(instance, requests=instance.requests[window]), choices[window]
        paid = instance.purchases({*choices[:start], *choices[start + size :]})
        offered = [sorted({*listed, own}) for own, listed in zip(old, options[window], strict=True)]
        new, _ = by_program(part, offered, seconds / 2, paid)
        if new and part.cost(new, paid) < part.cost(old, paid):
            choices[window] = new
    return choices
