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

MAX_MEMBERSHIPS = 2_000_000


class Blocks(Adversary):
    """Play the bit game, with k bits, in r of k r^2 blocks, each time in one that is untouched.

    There is a unit set for each choice of r blocks and of a bit in each, so OPT pays 1. A
    deterministic algorithm pays at least k r.
    """

    def __init__(self, k: object = 2, r: object = 2) -> None:
        self.k, self.r = k, r = Field(k, "k").whole(1, 16), Field(r, "r").whole(1, 16)
        self.blocks = k * r * r
        if (sets := math.comb(self.blocks, r) * k**r) * r << (k - 1) > MAX_MEMBERSHIPS:
            raise InputError(f"k={k} and r={r} make {sets:,} sets, which is too large a family")

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options)
        k, r = self.k, self.r
        # For each set, the bit that it has in each of its blocks.
        self.choices = [
            dict(zip(blocks, bits, strict=True))
            for blocks in combinations(range(self.blocks), r)
            for bits in product(range(k), repeat=r)
        ]
        having = [[number for number in range(1 << k) if number >> bit & 1] for bit in range(k)]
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
            if touched(block := min(fresh, key=touched)) == 1:
                return
            fresh.remove(block)
            for number in shrinking_numbers(self.k, partial(bought, block)):
                yield Request(block << self.k | number)
