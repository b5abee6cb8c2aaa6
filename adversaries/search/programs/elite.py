"""The best programs so far, kept apart by the sizes of their settings."""

from collections.abc import Hashable
from typing import Generic, TypeVar

from arena.toolkit.generators import SearchRandom

T = TypeVar("T")

_PER_NICHE = 3


class Elite(Generic[T]):
    """A few members with distinct values in each niche.

    Without niches, the many settings on which a bound is merely tight would crowd out the others.
    """

    def __init__(self) -> None:
        self._niches: dict[Hashable, list[tuple[float, T]]] = {}

    def __bool__(self) -> bool:
        return bool(self._niches)

    def add(self, niche: Hashable, value: float, member: T) -> bool:
        """Offer a member, and return whether it joined with a value that is new to its niche."""
        members = self._niches.setdefault(niche, [])
        for index, (known, _) in enumerate(members):
            if known == value:
                members[index] = (
                    value,
                    member,
                )  # Taking the newer one lets a search cross a plateau.
                return False
        if len(members) == _PER_NICHE and value < members[-1][0]:
            return False
        members.append((value, member))
        members.sort(key=lambda pair: -pair[0])
        del members[_PER_NICHE:]
        return True

    @property
    def best_value(self) -> float:
        return max((members[0][0] for members in self._niches.values()), default=0)

    def pick(self, rng: SearchRandom) -> T:
        """Choose a niche by tournament, and then a member with a bias towards the best."""
        rivals = rng.choices(list(self._niches.values()), k=rng.choice((1, 2, 4)))
        members = max(rivals, key=lambda each: each[0][0])
        return members[int(len(members) * rng.random() ** 2)][1]
