"""Mutations of an untimed list of requests."""

from collections.abc import Callable
from typing import Any

from arena.model.instance import Instance
from arena.toolkit.mutations.parent import Mutation, Parent

# Chooses a new request to put at the given index of the parent's list.
Fresh = Callable[[Parent, int], Any]
# Builds the child from an edited list of requests, which it may have to repair first.
Finish = Callable[[Parent, list[Any]], Instance | None]


def drawn(parent: Parent, place: int) -> Any:
    """Choose a new request with the problem's own `draw_requests`. This suits any problem."""
    requests = parent.instance.problem.draw_requests(
        parent.rng, parent.setting, parent.max_requests, **parent.kinds
    )
    return parent.rng.choice(requests or parent.requests)


def sequence_mutations(fresh: Fresh = drawn, finish: Finish = Parent.child) -> list[Mutation]:
    """Return the standard edits of a list of requests, as mutations.

    `fresh` chooses the new request for appending, inserting and replacing. `finish` turns each
    edited list into the child.
    """

    def append(parent: Parent) -> list[Any]:
        return [*parent.requests, fresh(parent, len(parent.requests))]

    def insert(parent: Parent) -> list[Any]:
        at = parent.random_index(or_end=True)
        return [*parent.requests[:at], fresh(parent, at), *parent.requests[at:]]

    def replace(parent: Parent) -> list[Any]:
        at = parent.random_index()
        return [*parent.requests[:at], fresh(parent, at), *parent.requests[at + 1 :]]

    def finished(edit: Callable[[Parent], list[Any]]) -> Mutation:
        return lambda parent: finish(parent, edit(parent))

    return [
        finished(edit) for edit in (append, insert, replace, delete, shift, swap, repeat, splice)
    ]


def delete(parent: Parent) -> list[Any]:
    """Remove a block of requests."""
    start, end = parent.block()
    return parent.requests[:start] + parent.requests[end:]


def shift(parent: Parent) -> list[Any]:
    """Move a block of requests to another position."""
    start, end = parent.block()
    rest = parent.requests[:start] + parent.requests[end:]
    at = parent.rng.integer(0, len(rest))
    return rest[:at] + parent.requests[start:end] + rest[at:]


def swap(parent: Parent) -> list[Any]:
    """Exchange two requests."""
    requests, a, b = list(parent.requests), parent.random_index(), parent.random_index()
    requests[a], requests[b] = requests[b], requests[a]
    return requests


def repeat(parent: Parent) -> list[Any]:
    """Repeat a block of requests: once, twice, or as often as the limit allows."""
    start, end = parent.block()
    times = parent.rng.choice((1, 1, 2, parent.max_requests // (end - start)))
    return parent.requests[:end] + parent.requests[start:end] * times + parent.requests[end:]


def splice(parent: Parent) -> list[Any]:
    """Join a prefix of the requests to a suffix of another instance's (a crossover)."""
    # The other instance's requests may be invalid in a different setting.
    other = parent.mate.requests if parent.mate.setting == parent.setting else parent.requests
    return [
        *parent.requests[: parent.random_index(or_end=True)],
        *other[parent.rng.integer(0, len(other)) :],
    ]
