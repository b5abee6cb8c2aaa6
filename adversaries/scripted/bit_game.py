"""The bit game, which forces a deterministic algorithm to buy every set while OPT buys one."""

from collections.abc import Callable, Iterator
from typing import Any

from adversaries.base import Adversary, own_setting
from arena.base.fields import Field
from arena.base.numbers import ZERO, Number
from arena.engine.episode import Episode
from arena.problems import nonmetric_facility, set_cover
from arena.problems.nonmetric_facility.samples import MAX_BITS, bit_graph


def chance(episode: Episode, event: Callable[[Any], bool]) -> Number:
    """How likely it is that the algorithm's position is like this."""
    return sum((p for position, p in episode.distribution().items() if event(position)), ZERO)


def shrinking_numbers(bits: int, bought: Callable[[int], Number]) -> Iterator[int]:
    """Numbers to request. Each loses the bits that are surely bought, or else the likeliest one.

    So the bits of the last number are on in all of them.
    """
    left = list(range(bits))
    while left:
        yield sum(1 << bit for bit in left)
        chances = {bit: bought(bit) for bit in left}
        likeliest = max(left, key=chances.__getitem__)
        left = [bit for bit in left if bit != likeliest and chances[bit] < 1]


class BitGame(Adversary):
    """Set i holds the numbers with bit i on. Request the number whose bits are the unbought sets.

    A deterministic algorithm pays `bits`, and OPT pays 1 (Alon et al. 2009).
    """

    def __init__(self, bits: object = 4) -> None:
        self.bits = Field(bits, "bits").whole(1, MAX_BITS)

    def graph(self) -> nonmetric_facility.Setting:
        return bit_graph(Field(self.bits), Field(None))

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options)
        return {"setting": set_cover.Setting.of_graph(self.graph()), "requests": self.bits}

    def moves(self, episode: Episode) -> Iterator[Any]:
        def bought(bit: int) -> Number:
            return chance(episode, lambda sets: bit in sets)

        return map(set_cover.Request, shrinking_numbers(self.bits, bought))


class UnknownGraph(BitGame):
    """Request a client with free edges to just the closed facilities (Schmidt 2021, section 2.1.3).

    A graph with a client for every set of facilities tells the algorithm nothing, so it stands in
    for an unknown one. A deterministic algorithm pays `facilities`, and OPT pays 1.
    """

    def __init__(self, facilities: object = 4) -> None:
        super().__init__(Field(facilities, "facilities").whole(1, MAX_BITS))

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options)
        return {"setting": self.graph(), "requests": self.bits}

    def moves(self, episode: Episode) -> Iterator[Any]:
        def opened(bit: int) -> Number:
            return chance(episode, lambda position: bit in position[0])

        return map(nonmetric_facility.Request, shrinking_numbers(self.bits, opened))
