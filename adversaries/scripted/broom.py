"""The family on which `preemptive`, as Figure 6 of Azar et al. 2017 prints it, is unbounded."""

from adversaries.scripted.fixed import FixedInput
from adversaries.scripted.heavy_leaf import urgent
from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number
from arena.model.delays import Delay
from arena.model.metrics import Tree
from arena.problems.service import Request, Setting

HOME, BRANCH, BAIT, HANDLE = 1, 2, 3, 4


class Broom(FixedInput):
    """Lure the server past many leaves whose edges will all be full before the edge above them.

    With `literal=true`, `preemptive` visits them all in each round, and pays rounds * (2 leaves +
    22). OPT visits them once, and pays at most 18 rounds + 2 leaves + 4.
    """

    def __init__(self, leaves: object = 32, rounds: object = 16) -> None:
        self.leaves = Field(leaves, "leaves").whole(4, 1000)
        self.rounds = Field(rounds, "rounds").whole(1, 1000)

    def build(self) -> tuple[Setting, list[Request]]:
        bristles = range(HANDLE + 1, HANDLE + 1 + self.leaves)
        edges = [(0, HOME, Number(4)), (0, BRANCH, Number(4))]
        edges += [(BRANCH, BAIT, ONE), (BRANCH, HANDLE, Number(2))]
        edges += [(HANDLE, leaf, ONE) for leaf in bristles]
        requests = []
        for start in range(0, 3 * self.rounds, 3):
            # Nothing is owed until the last round is over. Then the leaves fill one by one.
            quiet = Number(3 * self.rounds - start)
            for place, leaf in enumerate(bristles):
                rise = (quiet + place, ZERO), (quiet + place + 1, ONE)
                flat = (quiet + self.leaves + 1, ONE)
                requests.append(Request(Number(start), leaf, Delay(ONE, (*rise, flat))))
            requests += [urgent(ONE + start, BAIT), urgent(ONE + start + 1, HOME)]
        return Setting(Tree(0, edges), (HOME,)), requests
