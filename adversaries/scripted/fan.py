"""Families on which `accumulate` never takes a long lease, against Theorem 4.1 of Schmidt 2021.

In each short period a fresh hub is requested first. That brings the other requests one class
nearer to the tree than the test for a long lease expects, so the test counts none of them.
"""

from collections.abc import Sequence

from adversaries.scripted.fixed import FixedInput
from arena.base.fields import Field
from arena.base.numbers import ONE, Number
from arena.model.metrics import Graph, Metric, Tree
from arena.problems.steiner_leasing import Lease, Request, Setting


def _rounds(metric: Metric, hubs: range, tips: Sequence[int]) -> tuple[Setting, list[Request]]:
    """The long lease costs 2, and outlasts the input."""
    leases = Lease(ONE, ONE), Lease(Number(2 << (len(hubs) - 1).bit_length()), Number(2))
    requests = [
        Request(period + Number(place, len(tips) + 1), at)
        for period, hub in enumerate(hubs)
        for place, at in enumerate((hub, *tips))
    ]
    return Setting(metric, 0, leases, "interval"), requests


class Fan(FixedInput):
    """Unit edges join each hub to the root and to every tip. Each period asks for all tips.

    `accumulate` pays hubs * (tips + 1), and OPT at most hubs + 2 tips + 1.
    """

    def __init__(self, hubs: object = 4, tips: object = 4) -> None:
        self.hubs, self.tips = Field(hubs, "hubs").whole(1, 500), Field(tips, "tips").whole(1, 500)

    def build(self) -> tuple[Setting, list[Request]]:
        hubs, tips = range(1, self.hubs + 1), range(self.hubs + 1, self.hubs + self.tips + 1)
        return _rounds(Graph((end, hub, ONE) for hub in hubs for end in (0, *tips)), hubs, tips)


class Decoys(FixedInput):
    """A star with one tip, 2^`scale` from each hub and a little further from the root.

    `accumulate` pays for the tip in every period, so with 2m requests its ratio is almost m/2.
    """

    def __init__(self, hubs: object = 10, scale: object = 20) -> None:
        self.hubs = Field(hubs, "hubs").whole(1, 100_000)
        self.far = Number(2 ** Field(scale, "scale").whole(3, 1000))

    def build(self) -> tuple[Setting, list[Request]]:
        centre, tip, hubs = 1, 2, range(3, 3 + self.hubs)
        rays = [(0, Number(2)), (tip, self.far - 1), *((hub, ONE) for hub in hubs)]
        return _rounds(Tree(centre, ((centre, *ray) for ray in rays)), hubs, [tip])
