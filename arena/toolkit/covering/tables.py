"""Two containers: a set of purchases, and a table whose rows are mostly empty."""

from collections.abc import Iterator, Sequence
from typing import Any, Generic, Self, TypeVar

from arena.base.states import Shared, shallow

T = TypeVar("T")

# The length of a sequence must fit in a machine word.
MAX_ROWS = 10**18


class GrowingSet(Generic[T]):
    """A set that only grows, with an immutable snapshot that is cached until it changes."""

    def __init__(self) -> None:
        self._items: set[T] = set()
        self._snapshot: frozenset[T] = frozenset()

    def __contains__(self, item: object) -> bool:
        return item in self._items

    def add(self, item: T) -> bool:
        """Add an item, and return whether it is new."""
        new = item not in self._items
        self._items.add(item)
        return new

    def frozen(self) -> frozenset[T]:
        """Return the items as a frozenset."""
        if len(self._snapshot) < len(self._items):
            self._snapshot = frozenset(self._items)
        return self._snapshot

    def copy(self) -> Self:
        twin = shallow(self)
        twin._items = set(self._items)
        return twin


class Sparse(Shared, Sequence[T]):
    """A sequence of `count` rows. Only those in `filled` take memory. All others are `empty`."""

    def __init__(self, count: int, filled: dict[int, T], empty: T) -> None:
        self._count, self._empty = count, empty
        self.filled = dict(sorted(filled.items()))

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[T]:
        return (self.filled.get(row, self._empty) for row in range(self._count))

    def __getitem__(self, row: Any) -> T:  # type: ignore[override]
        if not 0 <= row < self._count:
            raise IndexError(f"{row} is not one of 0 to {self._count - 1}")
        return self.filled.get(row, self._empty)
