"""A counterexample to Lemmas 9 and 10 of Azar et al. 2017, for Figure 6 as printed."""

from adversaries.scripted.fixed import FixedInput
from adversaries.scripted.heavy_leaf import urgent
from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number
from arena.model.delays import Delay
from arena.model.metrics import Tree
from arena.problems.service import Request, Setting

# Nodes of the tree. Node 0 is the root, and the leaves below HANDLE have the numbers after it.
HOME, BRANCH, BAIT, HANDLE = 1, 2, 3, 4


class Broom(FixedInput):
    """Make `preemptive`, as its paper prints it, visit the same large group of leaves every round.

    The root has two edges of length 4, to the server's start HOME and to BRANCH. Below BRANCH are a
    leaf BAIT at distance 1, and a node HANDLE at distance 2 with many leaves at distance 1. Each
    round puts a request on each of those leaves, with no delay until the last round is over. It
    then calls the server to BAIT and back to HOME. When the algorithm forwards time, all the
    leaves' edges saturate before the edge above them, so it visits them all.

    With `literal=true`, `preemptive` pays rounds * (2 leaves + 22). OPT visits the leaves once, and
    pays at most 18 rounds + 2 leaves + 4. So the ratio is unbounded on a tree of depth 3, which
    refutes Theorem 2 of Azar et al. 2017 for the printed algorithm.

    Args:
        leaves: The number of leaves below HANDLE, from 4 to 1000.
        rounds: The number of rounds, from 1 to 1000.
    """

    def __init__(self, leaves: object = 32, rounds: object = 16) -> None:
        self.leaves = Field(leaves, "leaves").whole(4, 1000)
        self.rounds = Field(rounds, "rounds").whole(1, 1000)

    def build(self) -> tuple[Setting, list[Request]]:
        leaves = range(HANDLE + 1, HANDLE + 1 + self.leaves)
        edges = [(0, HOME, Number(4)), (0, BRANCH, Number(4))]
        edges += [(BRANCH, BAIT, ONE), (BRANCH, HANDLE, Number(2))]
        edges += [(HANDLE, leaf, ONE) for leaf in leaves]
        requests = []
        for start in range(0, 3 * self.rounds, 3):
            # The delay is 0 until the last round is over. Then it rises to 1, one leaf at a time.
            quiet = Number(3 * self.rounds - start)
            for place, leaf in enumerate(leaves):
                rise = (quiet + place, ZERO), (quiet + place + 1, ONE)
                flat = (quiet + self.leaves + 1, ONE)
                requests.append(Request(Number(start), leaf, Delay(ONE, (*rise, flat))))
            requests += [urgent(ONE + start, BAIT), urgent(ONE + start + 1, HOME)]
        return Setting(Tree(0, edges), (HOME,)), requests
