"""Splits a k-server solution into one step for each request."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from arena.model.solutions import Act
from properties.claims.evidence import Evidence, by_step


class Step(NamedTuple):
    """The request at point `at`, the moves (from, to) that serve it, and the servers' points."""

    number: int
    at: int
    before: tuple[int, ...]  # Ordered by when each server reached its point, earliest first.
    moves: list[tuple[int, int]]
    after: tuple[int, ...]


def steps(evidence: Evidence, solution: Sequence[Act] | None = None) -> Iterator[Step]:
    """Yield the steps of `solution`, which by default is the algorithm's run."""
    actions = by_step(evidence.result.solution if solution is None else solution)
    servers = list(evidence.setting.servers)
    after = tuple(servers)
    for number, request in enumerate(evidence.requests, 1):
        before = after
        moves = []
        for _, source, to in actions.get(number, ()):
            if source != to:
                moves.append((source, to))
                servers.remove(source)
                servers.append(to)
                after = tuple(servers)
        yield Step(number, request.at, before, moves, after)


def evictions(evidence: Evidence) -> Iterator[tuple[Step, int]]:
    """Yield each move of the algorithm as (step, the point that the server leaves)."""
    return ((step, source) for step in steps(evidence) for source, _ in step.moves)
