"""The lower bound for deterministic set cover (Alon, Awerbuch, Azar, Buchbinder and Naor 2009)."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import combinations, product
from typing import Any

from adversaries.base import Adversary, own_setting
from adversaries.scripted.bit_game import chance, shrinking_numbers
from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.numbers import ONE, Number
from arena.engine.episode import Episode
from arena.problems.set_cover import Request, Set, Setting

# The limit on the total size of all sets.
MAX_MEMBERSHIPS = 2_000_000


class Blocks(Adversary):
    """Play the bit game in r blocks of elements, each time in one that no bought set touches.

    There are k r^2 blocks, and each holds the numbers with k bits. For each choice of r blocks and
    of one bit in each, a set of cost 1 holds the numbers of those blocks that have the chosen bit
    on. One such set covers all requests, so OPT pays 1. A deterministic algorithm pays at least k r
    (Alon, Awerbuch, Azar, Buchbinder and Naor 2009).

    Args:
        k: The number of bits in a block, from 1 to 16.
        r: The number of blocks in which the game is played, from 1 to 16.

    Raises:
        InputError: If the family of sets would be too large.
    """

    def __init__(self, k: object = 2, r: object = 2) -> None:
        k, r = Field(k, "k").whole(1, 16), Field(r, "r").whole(1, 16)
        self.k, self.r = k, r
        self.blocks = k * r * r
        sets = math.comb(self.blocks, r) * k**r
        set_size = r * 2 ** (k - 1)
        if sets * set_size > MAX_MEMBERSHIPS:
            raise InputError(f"k={k} and r={r} make {sets:,} sets, which is too large a family")

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options)
        k, r = self.k, self.r
        # For each set, a map from its blocks to the bit chosen in each.
        self.choices = [
            dict(zip(blocks, bits, strict=True))
            for blocks in combinations(range(self.blocks), r)
            for bits in product(range(k), repeat=r)
        ]
        having = [[number for number in range(1 << k) if number >> bit & 1] for bit in range(k)]
        # An element is a block's index followed by the k bits of a number.
        sets = (
            frozenset(block << k | number for block, bit in bits.items() for number in having[bit])
            for bits in self.choices
        )
        setting = Setting(self.blocks << k, tuple(Set(ONE, elements) for elements in sets))
        return {"setting": setting, "requests": k * r}

    def moves(self, episode: Episode) -> Iterator[Request]:
        def touched(block: int) -> Number:
            return chance(episode, lambda sets: any(block in self.choices[s] for s in sets))

        def bought(block: int, bit: int) -> Number:
            return chance(episode, lambda sets: bit in (self.choices[s].get(block) for s in sets))

        fresh = list(range(self.blocks))
        for _ in range(self.r):
            block = min(fresh, key=touched)
            if touched(block) == 1:
                return
            fresh.remove(block)
            for number in shrinking_numbers(self.k, partial(bought, block)):
                yield Request(block << self.k | number)
