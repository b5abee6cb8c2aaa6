"""The source of randomness for algorithms, and the enumeration of its outcomes."""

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

# Beyond its script, a steered coin falls at random again once it has made this many tosses.
MAX_STEERED = 100
# A toss with this many sides stands for a real number or a seed.
CONTINUOUS = 2**53


class Toss(NamedTuple):
    """One random choice: the outcome `side` of `sides` possible ones, and its probability."""

    side: int
    sides: int
    probability: Number


class Coin:
    """Makes an algorithm's random choices, with exact probabilities.

    An algorithm gets its coin as `view.coin`, and `random` and `numpy.random` use it too. Each
    random choice is a *toss*, and its possible outcomes are its *sides*. The arena can follow every
    side of every toss, which gives the exact expected cost. With too many sides, it samples runs.

    Args:
        seed: Determines the outcomes. They are derived from it by a hash, so they are the same on
            every machine and version of Python.

    Examples:
        >>> from arena.model.coin import Coin
        >>> coin = Coin(seed=1)
        >>> coin.below(6) in range(6)
        True
        >>> coin.weighted(["stay", "move"], [0, "1/3"])
        'move'
        >>> Coin(seed=7).shuffled("abcd") == Coin(seed=7).shuffled("abcd")
        True
    """

    def __init__(self, seed: int | str = 0) -> None:
        self._seed = seed
        self._count = 0
        self._script: Sequence[int] | None = None  # The outcomes that `steer` has prescribed.
        self._tosses: tuple[Toss, ...] = ()

    def below(self, n: int) -> int:
        """Choose an integer uniformly at random.

        Args:
            n: The number of possible results.

        Returns:
            An integer from 0 to `n - 1`.

        Raises:
            ValueError: If `n` is less than 1.
        """
        n = operator.index(n)
        if n < 1:
            raise ValueError("the coin has nothing to choose from")
        return self._toss(n, None)

    def choice(self, options: Iterable[T]) -> T:
        """Choose one of the options uniformly at random.

        Args:
            options: The candidates. A set is sorted first, so that a seed repeats its choice.

        Returns:
            The chosen option.

        Raises:
            ValueError: If there are no options.
        """
        if not isinstance(options, Sequence):
            options = _ordered(options)
        return options[self.below(len(options))]

    def weighted(self, options: Iterable[T], weights: Iterable[Any]) -> T:
        """Choose one of the options, with a probability proportional to its weight.

        Args:
            options: The candidates. A set is sorted together with its weights, so that a seed
                repeats its choice.
            weights: One weight for each option, in the order in which `options` yields them, and
                in any form that `arena.exact` accepts.

        Returns:
            The chosen option.

        Raises:
            ValueError: If a weight is negative, all are 0, or the two lengths differ.
        """
        all_pairs = zip(options, map(exact, weights), strict=True)
        pairs = [(option, weight) for option, weight in all_pairs if weight]
        if not pairs or any(weight < 0 for _, weight in pairs):
            raise ValueError("weights must be at least 0, and one of them above 0")
        if isinstance(options, set | frozenset):
            # Sorted only now, since the weights came in the set's own order.
            pairs.sort(key=lambda pair: repr(pair[0]))
        side = self._toss(len(pairs), scaled(weight for _, weight in pairs))
        return pairs[side][0]

    def flip(self, probability: Any = "1/2") -> bool:
        """Flip a biased coin.

        Args:
            probability: The probability of `True`, in any form that `arena.exact` accepts.

        Returns:
            `True` with that probability, and otherwise `False`.

        Raises:
            ValueError: If the probability is not between 0 and 1.
        """
        chance = exact(probability)
        if not 0 <= chance <= 1:
            raise ValueError(f"a probability lies between 0 and 1, found {chance}")
        return self.weighted((False, True), (1 - chance, chance))

    def shuffled(self, items: Iterable[T]) -> list[T]:
        """Put items in a uniformly random order.

        Args:
            items: The items. They are not modified.

        Returns:
            A new list of the items.
        """
        rest = _ordered(items)
        return [rest.pop(self.below(len(rest))) for _ in range(len(rest))]

    def random(self) -> Number:
        """Choose a number uniformly from [0, 1).

        This toss has 2^53 sides, so the expected cost will be sampled. The other methods keep it
        exact if they have few outcomes.

        Returns:
            A multiple of 2^-53.
        """
        return Number(self.below(CONTINUOUS), CONTINUOUS)

    def _toss(self, sides: int, weights: list[int] | None) -> int:
        """Return a side from 0 to `sides - 1`. Without `weights`, all are equally likely."""
        if sides == 1:
            return 0
        total = sum(weights) if weights else sides
        self._count += 1
        if self._script is not None:
            done = len(self._tosses)
            # Showing side 0 for ever would keep a loop that tosses until it succeeds from ending.
            if done < max(len(self._script), MAX_STEERED):
                side = self._script[done] % sides if done < len(self._script) else 0
                weight = weights[side] if weights else 1
                self._tosses += (Toss(side, sides, Number(weight, total)),)
                return side
        # 128 spare bits make the bias of the remainder negligible.
        stream = hashlib.shake_128(f"{self._seed}:{self._count}".encode())
        ticket = int.from_bytes(stream.digest(total.bit_length() // 8 + 17)) % total
        return bisect_right(list(itertools.accumulate(weights)), ticket) if weights else ticket

    def __deepcopy__(self, memo: dict[int, Any]) -> "Coin":
        return shallow(self)

    def _frozen(self, seen: object) -> Hashable:
        # Future tosses are independent of past ones, so the coin is no part of a run's state.
        return None


def _ordered(options: Iterable[T]) -> list[T]:
    """List the options, sorting a set: its order can differ between runs with the same seed."""
    return sorted(options, key=repr) if isinstance(options, set | frozenset) else list(options)


def was_tossed(coin: Coin) -> bool:
    """Whether the coin has made any choice with more than one possible outcome."""
    return coin._count > 0


def seed_from(coin: Coin) -> int:
    """Toss the coin for the seed of another generator. The expected cost is then sampled."""
    return coin.below(CONTINUOUS)


def spare_seed(coin: Coin) -> int:
    """Derive a seed without tossing the coin, for a generator that may never be used."""
    return Coin(f"spare {coin._seed}").below(CONTINUOUS)


def steer(coin: Coin, sides: Sequence[int]) -> Coin:
    """Prescribe the outcomes of the coin's next tosses. Any further toss gives side 0."""
    coin._script, coin._tosses = sides, ()
    return coin


def tosses(coin: Coin) -> tuple[Toss, ...]:
    """Return the tosses that the coin has made since `steer` was called."""
    return coin._tosses


def all_outcomes(run: Callable[[Coin], T]) -> Iterator[tuple[Number, T]]:
    """Call `run` once for each possible sequence of outcomes. Yield its probability and result."""
    scripts: list[tuple[int, ...]] = [()]
    while scripts:
        script = scripts.pop()
        coin = steer(Coin(), script)
        value = run(coin)
        made = tosses(coin)
        sides = tuple(toss.side for toss in made)
        # Each toss beyond the script gave side 0. Queue its other sides.
        for index in range(len(script), len(made)):
            scripts += [(*sides[:index], side) for side in range(1, made[index].sides)]
        yield math.prod((toss.probability for toss in made), start=Number(1)), value
