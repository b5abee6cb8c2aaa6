"""A k-server solution, request by request."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from arena.model.solutions import Act
from properties.claims.evidence import Evidence, by_step


class Step(NamedTuple):
    number: int
    at: int
    before: tuple[int, ...]  # The servers' points, in the order in which they came there.
    moves: list[tuple[int, int]]
    after: tuple[int, ...]


def steps(evidence: Evidence, solution: Sequence[Act] | None = None) -> Iterator[Step]:
    """The algorithm's run, unless another solution is given."""
    actions = by_step(evidence.result.solution if solution is None else solution)
    servers = list(evidence.setting.servers)
    for number, request in enumerate(evidence.requests, 1):
        before = tuple(servers)
        moves = [(source, to) for _, source, to in actions[number] if source != to]
        for source, to in moves:
            servers.remove(source)
            servers.append(to)
        yield Step(number, request.at, before, moves, tuple(servers))


def evictions(evidence: Evidence) -> Iterator[tuple[Step, int]]:
    """Each move of the algorithm, by the point that it leaves."""
    return ((step, source) for step in steps(evidence) for source, _ in step.moves)
