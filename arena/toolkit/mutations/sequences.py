"""Mutations of an untimed list of requests."""

from collections.abc import Callable
from typing import Any

from arena.model.instance import Instance
from arena.toolkit.mutations.parent import Mutation, Parent

# A request to put at a place in the parent's list.
Fresh = Callable[[Parent, int], Any]
# Makes a child from any list of requests.
Finish = Callable[[Parent, list[Any]], Instance | None]


def drawn(parent: Parent, place: int) -> Any:
    """A request of any problem, from its random instances."""
    requests = parent.instance.problem.draw_requests(
        parent.rng, parent.setting, parent.most, **parent.kinds
    )
    return parent.rng.choice(requests or parent.requests)


def sequence_mutations(fresh: Fresh = drawn, finish: Finish = Parent.child) -> list[Mutation]:
    def append(parent: Parent) -> list[Any]:
        return [*parent.requests, fresh(parent, len(parent.requests))]

    def insert(parent: Parent) -> list[Any]:
        at = parent.place(or_end=True)
        return [*parent.requests[:at], fresh(parent, at), *parent.requests[at:]]

    def replace(parent: Parent) -> list[Any]:
        at = parent.place()
        return [*parent.requests[:at], fresh(parent, at), *parent.requests[at + 1 :]]

    def finished(edit: Callable[[Parent], list[Any]]) -> Mutation:
        return lambda parent: finish(parent, edit(parent))

    return [
        finished(edit) for edit in (append, insert, replace, delete, shift, swap, repeat, splice)
    ]


def delete(parent: Parent) -> list[Any]:
    start, end = parent.block()
    return parent.requests[:start] + parent.requests[end:]


def shift(parent: Parent) -> list[Any]:
    start, end = parent.block()
    rest = parent.requests[:start] + parent.requests[end:]
    at = parent.rng.integer(0, len(rest))
    return rest[:at] + parent.requests[start:end] + rest[at:]


def swap(parent: Parent) -> list[Any]:
    requests, a, b = list(parent.requests), parent.place(), parent.place()
    requests[a], requests[b] = requests[b], requests[a]
    return requests


def repeat(parent: Parent) -> list[Any]:
    start, end = parent.block()
    times = parent.rng.choice((1, 1, 2, parent.most // (end - start)))
    return parent.requests[:end] + parent.requests[start:end] * times + parent.requests[end:]


def splice(parent: Parent) -> list[Any]:
    # A mate's requests may mean nothing in another setting.
    other = parent.mate.requests if parent.mate.setting == parent.setting else parent.requests
    return [
        *parent.requests[: parent.place(or_end=True)],
        *other[parent.rng.integer(0, len(other)) :],
    ]
