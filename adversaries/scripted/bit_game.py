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
    """Return the probability that the algorithm's position satisfies `event`."""
    return sum((p for position, p in episode.distribution().items() if event(position)), ZERO)


def shrinking_numbers(bits: int, bought: Callable[[int], Number]) -> Iterator[int]:
    """Yield the numbers that the bit game requests, starting with all bits on.

    `bought(bit)` is the probability that the algorithm has bought the set of that bit. After each
    request, the likeliest bit is turned off, along with every bit that is certainly bought. So a
    bit of the last number is on in all the numbers, and its set alone covers them.
    """
    left = list(range(bits))
    while left:
        yield sum(1 << bit for bit in left)
        chances = {bit: bought(bit) for bit in left}
        likeliest = max(left, key=chances.__getitem__)
        left = [bit for bit in left if bit != likeliest and chances[bit] < 1]


class BitGame(Adversary):
    """Request an element that lies in exactly the sets that the algorithm has not bought.

    The elements are the numbers with `bits` bits, and set i, of cost 1, holds those whose bit i is
    on. A deterministic algorithm buys every set and OPT buys one, so the ratio is `bits` (Alon,
    Awerbuch, Azar, Buchbinder and Naor 2009).

    Args:
        bits: The number of sets. There are 2^bits elements.
    """

    def __init__(self, bits: object = 4) -> None:
        self.bits = Field(bits, "bits").whole(1, MAX_BITS)

    def graph(self) -> nonmetric_facility.Setting:
        """Return the game as a facility location setting, with a facility for each bit."""
        return bit_graph(Field(self.bits), Field(None))

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options)
        return {"setting": set_cover.Setting.of_graph(self.graph()), "requests": self.bits}

    def moves(self, episode: Episode) -> Iterator[Any]:
        def bought(bit: int) -> Number:
            return chance(episode, lambda sets: bit in sets)

        return map(set_cover.Request, shrinking_numbers(self.bits, bought))


class UnknownGraph(BitGame):
    """Request a client whose edges, all free, lead to exactly the facilities that are closed.

    This is the bit game for non-metric facility location, and the lower bound for a graph that is
    not known in advance (Schmidt 2021, section 2.1.3). A setting is always known in advance here,
    so it has a client for every set of facilities, which tells the algorithm nothing. A
    deterministic algorithm opens every facility and OPT opens one, so the ratio is `facilities`.

    Args:
        facilities: The number of facilities, each of cost 1.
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
