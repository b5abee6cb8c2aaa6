"""Lower bounds on a star with one heavy leaf (Azar et al. 2017, Figures 1, 2 and 11b).

As printed, the first two rest on ties: a heavy request at the very instant of the algorithm's move
is served for free. Here it comes a little later.
"""

from adversaries.scripted.fixed import FixedInput
from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number
from arena.model.delays import Delay
from arena.model.metrics import Tree
from arena.problems.service import Request, Setting

HEAVY, FIRST_LIGHT = 1, 2


def star(weight: Number, leaves: int, *, clairvoyant: bool = True) -> Setting:
    """The server starts on the heavy leaf. The light ones have length 1."""
    light = ((0, FIRST_LIGHT + i, ONE) for i in range(leaves))
    return Setting(Tree(0, [(0, HEAVY, weight), *light]), (HEAVY,), clairvoyant)


def urgent(time: Number, at: int = HEAVY) -> Request:
    return Request(time, at, deadline=time)


class _Star(FixedInput):
    def __init__(self, weight: object = 8, leaves: object = 8) -> None:
        self.weight = Field(weight, "weight").number(least=1)
        self.leaves = Field(leaves, "leaves").whole(1, 2000)


class RisingRates(_Star):
    """Each light leaf gathers delay far faster than the last, and the heavy leaf calls in between.

    `ball-growing` pays 3 (weight + 1) for each leaf. OPT is 2 weight + 2 leaves.
    """

    def build(self) -> tuple[Setting, list[Request]]:
        powers = [(2 * self.weight + 2) ** i for i in range(1, self.leaves + 1)]
        light = [
            Request(ZERO, leaf, Delay((self.weight + 1) * power))
            for leaf, power in enumerate(powers, FIRST_LIGHT)
        ]
        calls = [urgent(Number(3, 2) / power) for power in reversed(powers)]
        return star(self.weight, self.leaves), [urgent(ZERO), *light, *calls]


class RisingDeadlines(_Star):
    """Light leaf i is due at time i, and the heavy leaf calls half a step later.

    `ball-growing` pays 2 (weight + 1) for each leaf. OPT is 2 weight + 2 leaves.
    """

    def build(self) -> tuple[Setting, list[Request]]:
        steps = range(1, self.leaves + 1)
        light = [Request(ZERO, HEAVY + i, deadline=Number(i)) for i in steps]
        calls = [urgent(i + ONE / 2) for i in steps]
        return star(self.weight, self.leaves), [urgent(ZERO), *light, *calls]


class AlternatingPages(FixedInput):
    """A light and a heavy page take turns, and `paging-reduction` swaps them every time.

    It pays 3 (weight + 1) a round. With linear delay the gap to OPT grows like the root of the
    weight. With `flat`, the light page's delay stays at 1, and the gap grows like the weight.
    """

    def __init__(self, weight: object = 16, rounds: object = 64, flat: object = False) -> None:
        self.weight = Field(weight, "weight").number(least=1)
        self.rounds = Field(rounds, "rounds").whole(1, 100_000)
        self.flat = Field(flat, "flat").flag()

    def build(self) -> tuple[Setting, list[Request]]:
        light = Delay(ONE, ((ONE, ONE), (Number(4 * self.rounds), ONE)) if self.flat else ())
        requests = []
        for start in map(Number, range(0, 4 * self.rounds, 4)):
            requests += [
                Request(start, FIRST_LIGHT, light),
                Request(start + 2, HEAVY, Delay(self.weight)),
            ]
        return star(self.weight, 1), requests
