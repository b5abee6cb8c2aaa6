"""Counterexamples to Theorem 4.1 of Schmidt 2021, on which `accumulate` never takes a long lease.

Each short period first requests a new node, its hub, and then the same far nodes, the tips. A tip
connects to the hub with a short lease. The hub is nearer than the tree of long leases, so the tip
gets a class (the rounded logarithm of the leased distance) one below the class that the test for a
long lease counts. That test therefore never counts any of the tips' earlier requests.
"""

from collections.abc import Sequence

from adversaries.scripted.fixed import FixedInput
from arena.base.fields import Field
from arena.base.numbers import ONE, Number
from arena.model.metrics import Graph, Metric, Tree
from arena.problems.steiner_leasing import Lease, Request, Setting


def _rounds(metric: Metric, hubs: range, tips: Sequence[int]) -> tuple[Setting, list[Request]]:
    """Build the input, which has a period of length 1 for each hub: first the hub, then all tips.

    The short lease costs 1 and lasts one period. The long lease costs 2 and outlasts the input.
    """
    leases = Lease(ONE, ONE), Lease(Number(2 << (len(hubs) - 1).bit_length()), Number(2))
    requests = [
        Request(period + Number(place, len(tips) + 1), at)
        for period, hub in enumerate(hubs)
        for place, at in enumerate((hub, *tips))
    ]
    return Setting(metric, 0, leases, "interval"), requests


class Fan(FixedInput):
    """In each period request a new hub and then all tips, so that `accumulate` leases them again.

    Edges of length 1 join each hub to the root and to every tip. `accumulate` pays hubs * (tips +
    1), and OPT at most hubs + 2 tips + 1. With as many hubs as tips the ratio is about k/6 for k
    terminals, where Theorem 4.1 of Schmidt 2021 claims O(log k).

    Args:
        hubs: The number of hubs, and so of periods, from 1 to 500.
        tips: The number of tips, from 1 to 500.
    """

    def __init__(self, hubs: object = 4, tips: object = 4) -> None:
        self.hubs, self.tips = Field(hubs, "hubs").whole(1, 500), Field(tips, "tips").whole(1, 500)

    def build(self) -> tuple[Setting, list[Request]]:
        hubs, tips = range(1, self.hubs + 1), range(self.hubs + 1, self.hubs + self.tips + 1)
        return _rounds(Graph((end, hub, ONE) for hub in hubs for end in (0, *tips)), hubs, tips)


class Decoys(FixedInput):
    """On a star, request a new hub and then one far tip, so that `accumulate` leases it again.

    The tip is 2^scale away from each hub, and 1 further from the root. `accumulate` pays for the
    path to the tip in every period, and OPT pays for it once with a long lease. The ratio is almost
    hubs/2 with only 2 * hubs requests, which refutes Theorem 4.1 of Schmidt 2021.

    Args:
        hubs: The number of hubs, and so of periods, from 1 to 100,000.
        scale: The base-2 logarithm of the distance from a hub to the tip, from 3 to 1000.
    """

    def __init__(self, hubs: object = 10, scale: object = 20) -> None:
        self.hubs = Field(hubs, "hubs").whole(1, 100_000)
        self.far = Number(2 ** Field(scale, "scale").whole(3, 1000))

    def build(self) -> tuple[Setting, list[Request]]:
        centre, tip, hubs = 1, 2, range(3, 3 + self.hubs)
        rays = [(0, Number(2)), (tip, self.far - 1), *((hub, ONE) for hub in hubs)]
        return _rounds(Tree(centre, ((centre, *ray) for ray in rays)), hubs, [tip])
