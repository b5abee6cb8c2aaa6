"""The alive configuration spaces of a phase, as a factorial tree that is never built.

Schmidt 2021, sections 5.3.3 and 5.3.4. The root is the space with every coordinate free. A space
dies at the first request that none of its fixed coordinates matches, and its j-th child fixes its
j-th free coordinate to that request's point. Two nodes may stand for the same space.

So all that lies below a node follows from two bit sets: its free coordinates, and the requests of
the phase that it misses. Ranks are worked out from those on demand, and remembered.
"""

import math
import weakref
from bisect import bisect_right
from collections.abc import Iterator
from functools import cache
from itertools import accumulate
from typing import Any

from arena.base.numbers import Number
from arena.base.states import shallow
from arena.problems.generalized_k_server.model import Configuration
from arena.problems.hydra.board import Board

# A point for each fixed coordinate, and None for each free one.
Space = tuple[int | None, ...]
# The free coordinates and the missed requests.
_Subtree = tuple[int, int]

_MAX_REMEMBERED = 500_000


class Phase(Board):
    """The board after some requests of a phase. Nodes are numbered level by level."""

    def __init__(self, k: int, requests: tuple[Configuration, ...] = ()) -> None:
        self.k = k
        self._first = [0, *accumulate(math.perm(k, depth) for depth in range(k + 1))]
        self.root, self.size = 0, self._first[-1]
        self.requests = requests
        self._matching: tuple[dict[int, int], ...] = tuple({} for _ in range(k))
        for index, at in enumerate(requests):
            self._enter(index, at)
        self._hash = hash((k, requests))
        self._totals: dict[_Subtree, tuple[int, int]] = {}
        self._exhausted: set[_Subtree] = set()
        self._located: dict[int, tuple[Space, _Subtree] | None] = {}
        self._next: tuple[Configuration, weakref.ref[Phase]] | None = None
        self._lent = False

    @property
    def board(self) -> "Phase":
        """A phase is its own setting."""
        return self

    def _enter(self, index: int, at: Configuration) -> None:
        for matching, point in zip(self._matching, at, strict=True):
            matching[point] = matching.get(point, 0) | 1 << index

    def after(self, at: Configuration) -> "Phase":
        """The board after one more request."""
        # The runs of a randomized player all ask for the same successor, and share its ranks.
        if self._next and self._next[0] == at and (known := self._next[1]()):
            return known
        phase = self if at in self.requests else self._extended(at)
        self._next = at, weakref.ref(phase)
        return phase

    def _extended(self, at: Configuration) -> "Phase":
        phase = shallow(self)
        phase.requests = (*self.requests, at)
        phase._matching = tuple(dict(matching) for matching in self._matching)
        phase._enter(len(self.requests), at)
        phase._hash = hash((self.k, phase.requests))
        phase._located, phase._next, phase._lent = {}, None, False
        # What is remembered stays true along one history. A second future would give the new
        # request's bit another meaning.
        if self._lent or not self.requests or len(self._totals) > _MAX_REMEMBERED:
            phase._totals, phase._exhausted = {}, set()
        self._lent = True
        return phase

    @property
    def over(self) -> bool:
        """No configuration fits every request."""
        return next(self.walk_alive(), None) is None

    def space(self, node: int) -> Space:
        """The space of a node that is alive or dead."""
        located = self._locate(node)
        if located is None:
            raise ValueError(f"node {node} is asleep, so it has no space yet")
        return located[0]

    def _below(self, subtree: _Subtree) -> list[tuple[int, int, _Subtree]]:
        """For each child of a dead node: the coordinate that it fixes, the point, its subtree."""
        free, missed = subtree
        killer = self.requests[(missed & -missed).bit_length() - 1]
        return [
            (i, killer[i], (free ^ 1 << i, missed & ~self._matching[i][killer[i]]))
            for i in range(self.k)
            if free >> i & 1
        ]

    def _locate(self, node: int) -> tuple[Space, _Subtree] | None:
        """None for a node that is asleep."""
        if node == self.root:
            return (None,) * self.k, ((1 << self.k) - 1, (1 << len(self.requests)) - 1)
        if node not in self._located:
            parent = self.parent(node)
            above = self._located[node] = self._locate(parent)
            if above and above[1][1]:
                i, point, subtree = self._below(above[1])[node - self.children(parent)[0]]
                self._located[node] = (*above[0][:i], point, *above[0][i + 1 :]), subtree
            else:
                self._located[node] = None
        return self._located[node]

    def _total(self, subtree: _Subtree) -> tuple[int, int]:
        """The rank of a subtree, and its alive nodes."""
        free, missed = subtree
        if not missed:
            return math.factorial(free.bit_count()), 1
        if subtree not in self._totals:
            totals = [self._total(child) for _, _, child in self._below(subtree)]
            self._totals[subtree] = sum(t[0] for t in totals), sum(t[1] for t in totals)
        return self._totals[subtree]

    def _depth(self, node: int) -> int:
        if not 0 <= node < self.size:
            raise IndexError(f"there is no node {node}")
        return bisect_right(self._first, node) - 1

    def children(self, node: int) -> range:
        depth = self._depth(node)
        first = self._first[depth + 1] + (node - self._first[depth]) * (self.k - depth)
        return range(first, first + self.k - depth)

    def parent(self, node: int) -> int:
        depth = self._depth(node)
        if not depth:
            return node
        return self._first[depth - 1] + (node - self._first[depth]) // (self.k - depth + 1)

    def level(self, node: int) -> int:
        return self.k - self._depth(node)

    def dist(self, a: int, b: int) -> Number:
        edges = 0
        while a != b:
            a, b, edges = min(a, b), self.parent(max(a, b)), edges + 1
        return Number(edges)

    def is_alive(self, node: int) -> bool:
        located = self._locate(node)
        return located is not None and not located[1][1]

    def is_dead(self, node: int) -> bool:
        located = self._locate(node)
        return located is not None and bool(located[1][1])

    def rank(self, node: int) -> int:
        located = self._locate(node)
        return self._total(located[1])[0] if located else math.factorial(self.level(node))

    def count_alive(self, node: int) -> int:
        located = self._locate(node)
        return self._total(located[1])[1] if located else 0

    def walk_alive(self) -> Iterator[int]:
        return self._walk(self.root, ((1 << self.k) - 1, (1 << len(self.requests)) - 1))

    def _walk(self, node: int, subtree: _Subtree) -> Iterator[int]:
        if not subtree[1]:
            yield node
        elif subtree not in self._exhausted:
            alive = None
            for child, below in zip(self.children(node), self._below(subtree), strict=True):
                for alive in self._walk(child, below[2]):
                    yield alive
            if alive is None:
                self._exhausted.add(subtree)

    def __eq__(self, other: Any) -> bool:
        return type(other) is Phase and (self.k, self.requests) == (other.k, other.requests)

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return Phase, (self.k, self.requests)


@cache
def first_phase(k: int) -> Phase:
    return Phase(k)
