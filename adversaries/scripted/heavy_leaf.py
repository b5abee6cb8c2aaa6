"""Lower bounds for online service on a star with one heavy leaf (Azar et al. 2017).

The heavy leaf has a long edge, and the light leaves have edges of length 1. The constructions are
those of Figures 1, 2 and 11b. As printed, the first two depend on how ties are broken: a heavy
request that arrives at the instant of the algorithm's move is served for free. Here that request
arrives a little later.
"""

from adversaries.scripted.fixed import FixedInput
from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number
from arena.model.delays import Delay
from arena.model.metrics import Tree
from arena.problems.service import Request, Setting

HEAVY, FIRST_LIGHT = 1, 2


def star(weight: Number, leaves: int, *, clairvoyant: bool = True) -> Setting:
    """Return a star with a heavy leaf at distance `weight`, where the server starts.

    It also has `leaves` light leaves at distance 1.
    """
    light = ((0, FIRST_LIGHT + i, ONE) for i in range(leaves))
    return Setting(Tree(0, [(0, HEAVY, weight), *light]), (HEAVY,), clairvoyant)


def urgent(time: Number, at: int = HEAVY) -> Request:
    """Return a request whose deadline is its arrival time."""
    return Request(time, at, deadline=time)


class _Star(FixedInput):
    """The parameters that the constructions of Figures 1 and 2 share."""

    def __init__(self, weight: object = 8, leaves: object = 8) -> None:
        self.weight = Field(weight, "weight").number(least=1)
        self.leaves = Field(leaves, "leaves").whole(1, 2000)


class RisingRates(_Star):
    """Give the light leaves geometrically rising delay rates, with heavy requests in between.

    All light leaves are requested at time 0. `ball-growing` serves them one at a time, and after
    each an urgent request calls it back to the heavy leaf. It pays 3 (weight + 1) for each leaf.
    OPT serves all the leaves in one trip, for 2 weight + 2 leaves (Azar et al. 2017, Figure 1).

    Args:
        weight: The length of the heavy leaf's edge, at least 1.
        leaves: The number of light leaves, from 1 to 2000.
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
    """Make light leaf i due at time i, and request the heavy leaf half a time unit later.

    All light leaves are requested at time 0, and the heavy requests are urgent. `ball-growing`
    makes a separate trip for each leaf, at a cost of 2 (weight + 1). OPT serves all the leaves in
    one trip, for 2 weight + 2 leaves (Azar et al. 2017, Figure 2).

    Args:
        weight: The length of the heavy leaf's edge, at least 1.
        leaves: The number of light leaves, from 1 to 2000.
    """

    def build(self) -> tuple[Setting, list[Request]]:
        steps = range(1, self.leaves + 1)
        light = [Request(ZERO, HEAVY + i, deadline=Number(i)) for i in steps]
        calls = [urgent(i + ONE / 2) for i in steps]
        return star(self.weight, self.leaves), [urgent(ZERO), *light, *calls]


class AlternatingPages(FixedInput):
    """Request a light and a heavy page in turn, so that `paging-reduction` swaps them every time.

    It pays 3 (weight + 1) in each round, while OPT lets the light requests wait (Azar et al. 2017,
    Figure 11b). With linear delay the ratio grows like the square root of `weight`. With `flat` it
    grows in proportion to `weight`.

    Args:
        weight: The length of the heavy page's edge, and its rate of delay. At least 1.
        rounds: How often each page is requested, from 1 to 100,000.
        flat: Whether the delay of a light request stops growing at 1 until the input is over.
    """

    def __init__(self, weight: object = 16, rounds: object = 64, flat: object = False) -> None:
        self.weight = Field(weight, "weight").number(least=1)
        self.rounds = Field(rounds, "rounds").whole(1, 100_000)
        self.flat = Field(flat, "flat").flag()

    def build(self) -> tuple[Setting, list[Request]]:
        if self.flat:
            light = Delay(ONE, corners=((ONE, ONE), (Number(4 * self.rounds), ONE)))
        else:
            light = Delay(ONE)
        requests = []
        for start in map(Number, range(0, 4 * self.rounds, 4)):
            requests += [
                Request(start, FIRST_LIGHT, light),
                Request(start + 2, HEAVY, Delay(self.weight)),
            ]
        return star(self.weight, 1), requests
