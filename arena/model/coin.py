"""The one source of chance for algorithms."""

import hashlib
import itertools
import math
import operator
from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from arena.base.numbers import Number, exact, scaled
from arena.base.states import shallow

T = TypeVar("T")


class Toss(NamedTuple):
    """One use of the coin: which of how many sides came up, and how likely that was."""

    side: int
    sides: int
    probability: Number


class Coin:
    """Random choices with exact probabilities.

    The arena can follow every side of every toss, which is how it gets exact expected costs. The
    stream of a seed comes from a hash, so it is the same on every machine and version of Python.
    """

    def __init__(self, seed: int | str = 0) -> None:
        self._seed = seed
        self._count = 0
        self._script: Sequence[int] | None = None
        self._tosses: tuple[Toss, ...] = ()

    def below(self, n: int) -> int:
        """One of 0..n-1, each as likely as the others."""
        n = operator.index(n)
        if n < 1:
            raise ValueError("the coin has nothing to choose from")
        return self._toss(n, None)

    def choice(self, options: Iterable[T]) -> T:
        """One of the options, each as likely as the others."""
        if not isinstance(options, Sequence):
            options = _ordered(options)
        return options[self.below(len(options))]

    def weighted(self, options: Iterable[T], weights: Iterable[Any]) -> T:
        """One of the options, with probability in proportion to its weight."""
        pairs = [pair for pair in zip(options, map(exact, weights), strict=True) if pair[1]]
        if not pairs or any(weight < 0 for _, weight in pairs):
            raise ValueError("weights must be at least 0, and one of them above 0")
        return pairs[self._toss(len(pairs), scaled(weight for _, weight in pairs))][0]

    def flip(self, probability: Any = "1/2") -> bool:
        """True with this probability."""
        chance = exact(probability)
        if not 0 <= chance <= 1:
            raise ValueError(f"a probability lies between 0 and 1, found {chance}")
        return self.weighted((False, True), (1 - chance, chance))

    def shuffled(self, items: Iterable[T]) -> list[T]:
        """The items in a uniformly random order."""
        rest = _ordered(items)
        return [rest.pop(self.below(len(rest))) for _ in range(len(rest))]

    def random(self) -> Number:
        """A number in [0, 1). It has 2^53 sides, so the expected cost will be sampled."""
        return Number(self.below(2**53), 2**53)

    def _toss(self, sides: int, weights: list[int] | None) -> int:
        if sides == 1:
            return 0
        total = sum(weights) if weights else sides
        self._count += 1
        if self._script is not None:
            done = len(self._tosses)
            side = self._script[done] % sides if done < len(self._script) else 0
            self._tosses += (Toss(side, sides, Number(weights[side] if weights else 1, total)),)
            return side
        # 128 spare bits make the bias of the remainder negligible.
        stream = hashlib.shake_128(f"{self._seed}:{self._count}".encode())
        ticket = int.from_bytes(stream.digest(total.bit_length() // 8 + 17)) % total
        return bisect_right(list(itertools.accumulate(weights)), ticket) if weights else ticket

    def __deepcopy__(self, memo: dict[int, Any]) -> "Coin":
        return shallow(self)

    def _frozen(self, seen: object) -> Hashable:
        # Past tosses say nothing about future ones.
        return None


def _ordered(options: Iterable[T]) -> list[T]:
    """The order of a set can differ between runs, which would break replay from a seed."""
    return sorted(options, key=repr) if isinstance(options, set | frozenset) else list(options)


def was_tossed(coin: Coin) -> bool:
    return coin._count > 0


def steer(coin: Coin, sides: Sequence[int]) -> Coin:
    """Make the coin show these sides, and side 0 after them."""
    coin._script, coin._tosses = sides, ()
    return coin


def tosses(coin: Coin) -> tuple[Toss, ...]:
    """What a steered coin has shown."""
    return coin._tosses


def every_way(run: Callable[[Coin], T]) -> Iterator[tuple[Number, T]]:
    """What a function returns for each way that its tosses can fall, with the probability."""
    scripts: list[tuple[int, ...]] = [()]
    while scripts:
        coin = steer(Coin(), script := scripts.pop())
        value, shown = run(coin), tosses(coin)
        sides = tuple(toss.side for toss in shown)
        for index in range(len(script), len(shown)):
            scripts += [(*sides[:index], side) for side in range(1, shown[index].sides)]
        yield math.prod((toss.probability for toss in shown), start=Number(1)), value
