"""The alive configuration spaces of a phase, as an implicit factorial tree.

See Schmidt 2021, sections 5.3.3 and 5.3.4. The root is the space with every coordinate free. A
space dies at the first request that none of its fixed coordinates matches, and its j-th child fixes
its j-th free coordinate to that request's point. A node is asleep until its parent dies. Two nodes
may stand for the same space.

The subtree of a node is therefore determined by two bit sets: the node's free coordinates, and the
requests of the phase that it misses. Ranks are computed from these on demand, and cached.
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
# Two bit sets: the free coordinates, and the requests that no fixed coordinate matches.
_Subtree = tuple[int, int]

# A successor starts with empty caches once more subtrees than this are cached.
_MAX_CACHED = 500_000


class Phase(Board):
    """The Hydra board after some requests of a phase. Nodes are numbered level by level."""

    def __init__(self, k: int, requests: tuple[Configuration, ...] = ()) -> None:
        self.k = k
        # The number of the first node at each depth.
        self._first = [0, *accumulate(math.perm(k, depth) for depth in range(k + 1))]
        self.root, self.size = 0, self._first[-1]
        self.requests = requests
        # For each coordinate and point, the bit set of the requests that have that point there.
        self._matching: tuple[dict[int, int], ...] = tuple({} for _ in range(k))
        for index, at in enumerate(requests):
            self._index_request(index, at)
        self._hash = hash((k, requests))
        # Caches: the results of `_total`, the subtrees with no alive node, the results of
        # `_locate`, and the latest result of `after`.
        self._totals: dict[_Subtree, tuple[int, int]] = {}
        self._exhausted: set[_Subtree] = set()
        self._located: dict[int, tuple[Space, _Subtree] | None] = {}
        self._next: tuple[Configuration, weakref.ref[Phase]] | None = None
        self._caches_passed_on = False

    @property
    def board(self) -> "Phase":
        """The phase itself, so that it can serve as the Hydra referee's setting."""
        return self

    def _index_request(self, index: int, at: Configuration) -> None:
        for matching, point in zip(self._matching, at, strict=True):
            matching[point] = matching.get(point, 0) | (1 << index)

    def after(self, at: Configuration) -> "Phase":
        """Return the board after one more request."""
        # The runs of a randomized player all ask for the same successor, and share its ranks.
        if self._next:
            request, successor = self._next
            if request == at and (known := successor()):
                return known
        phase = self if at in self.requests else self._extended(at)
        self._next = at, weakref.ref(phase)
        return phase

    def _extended(self, at: Configuration) -> "Phase":
        """Return a new phase with `at` appended, which reuses the caches where that is valid."""
        phase = shallow(self)
        phase.requests = (*self.requests, at)
        phase._matching = tuple(dict(matching) for matching in self._matching)
        phase._index_request(len(self.requests), at)
        phase._hash = hash((self.k, phase.requests))
        phase._located, phase._next, phase._caches_passed_on = {}, None, False
        # The caches stay valid along one sequence of requests, so only one successor may inherit
        # them. In a second successor, the new bit would stand for a different request.
        if self._caches_passed_on or not self.requests or len(self._totals) > _MAX_CACHED:
            phase._totals, phase._exhausted = {}, set()
        self._caches_passed_on = True
        return phase

    @property
    def over(self) -> bool:
        """Whether the phase has ended: no configuration covers all its requests."""
        return next(self.walk_alive(), None) is None

    def space(self, node: int) -> Space:
        """Return the space of a node, which must be alive or dead, not asleep."""
        located = self._locate(node)
        if located is None:
            raise ValueError(f"node {node} is asleep, so it has no space yet")
        return located[0]

    def _child_subtrees(self, subtree: _Subtree) -> list[tuple[int, int, _Subtree]]:
        """Return, for each child of a dead node, the coordinate it fixes, the point and subtree."""
        free, missed = subtree
        first_missed = (missed & -missed).bit_length() - 1  # The index of the lowest set bit.
        killer = self.requests[first_missed]
        return [
            (i, killer[i], (free ^ (1 << i), missed & ~self._matching[i][killer[i]]))
            for i in range(self.k)
            if free & (1 << i)
        ]

    def _locate(self, node: int) -> tuple[Space, _Subtree] | None:
        """Return the space and the subtree of a node, or None if it is asleep."""
        if node == self.root:
            return (None,) * self.k, self._whole_tree()
        if node not in self._located:
            self._located[node] = self._locate_from_parent(node)
        return self._located[node]

    def _locate_from_parent(self, node: int) -> tuple[Space, _Subtree] | None:
        parent = self.parent(node)
        located = self._locate(parent)
        if located is None:
            return None
        space, (free, missed) = located
        if not missed:  # The parent is alive.
            return None
        i, point, subtree = self._child_subtrees((free, missed))[node - self.children(parent)[0]]
        return (*space[:i], point, *space[i + 1 :]), subtree

    def _whole_tree(self) -> _Subtree:
        """Return the subtree of the root: every coordinate is free, and every request missed."""
        return (1 << self.k) - 1, (1 << len(self.requests)) - 1

    def _total(self, subtree: _Subtree) -> tuple[int, int]:
        """Return the rank of a subtree, and the number of its alive nodes."""
        free, missed = subtree
        if not missed:
            return math.factorial(free.bit_count()), 1
        if subtree not in self._totals:
            totals = [self._total(child) for _, _, child in self._child_subtrees(subtree)]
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
            # The node with the higher number is at least as deep, so it moves up.
            a, b = min(a, b), self.parent(max(a, b))
            edges += 1
        return Number(edges)

    def is_alive(self, node: int) -> bool:
        located = self._locate(node)
        if located is None:
            return False
        _, (_, missed) = located
        return not missed

    def is_dead(self, node: int) -> bool:
        located = self._locate(node)
        if located is None:
            return False
        _, (_, missed) = located
        return bool(missed)

    def rank(self, node: int) -> int:
        located = self._locate(node)
        return self._total(located[1])[0] if located else math.factorial(self.level(node))

    def count_alive(self, node: int) -> int:
        located = self._locate(node)
        return self._total(located[1])[1] if located else 0

    def walk_alive(self) -> Iterator[int]:
        return self._walk(self.root, self._whole_tree())

    def _walk(self, node: int, subtree: _Subtree) -> Iterator[int]:
        """Yield the alive nodes of a subtree in preorder."""
        _, missed = subtree
        if not missed:
            yield node
        elif subtree not in self._exhausted:
            alive = None
            for child, below in zip(
                self.children(node), self._child_subtrees(subtree), strict=True
            ):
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
    """Return the board at the start of a phase. All games with `k` servers share it."""
    return Phase(k)
