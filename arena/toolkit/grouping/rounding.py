"""A good solution from the relaxation's suggestions: a guess, improved one window at a time."""

import time
from dataclasses import replace

from arena.toolkit.grouping.integer_program import by_program
from arena.toolkit.grouping.model import Choice, GroupingInstance, Options

_WINDOW = 250
_GROUPS_IN_WINDOW = 12


def improve(
    task: GroupingInstance, guess: list[Choice], options: Options, stop: float
) -> list[Choice]:
    """Each window of requests is solved anew, and may use what the others buy for nothing."""
    bought, count = set(guess), len(guess)
    choices = [
        next((choice for choice in listed if choice in bought), own)
        for own, listed in zip(guess, options, strict=True)
    ]
    size = max(_WINDOW, _GROUPS_IN_WINDOW * count // len(bought))
    # The second pass spans the borders of the first.
    for start in [*range(0, count, size), *range(size // 2, count - size // 2, size)]:
        if (seconds := stop - time.monotonic()) <= 0:
            break
        window = slice(start, start + size)
        part, old = replace(task, requests=task.requests[window]), choices[window]
        paid = task.purchases({*choices[:start], *choices[start + size :]})
        offered = [sorted({*listed, own}) for own, listed in zip(old, options[window], strict=True)]
        new, _ = by_program(part, offered, seconds / 2, paid)
        if new and part.cost(new, paid) < part.cost(old, paid):
            choices[window] = new
    return choices
