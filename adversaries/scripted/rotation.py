"""An input on which serving requests in order of deadline is bad (Azar et al. 2017, Figure 3)."""

from adversaries.scripted.fixed import FixedInput
from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number
from arena.model.metrics import Tree
from arena.problems.service import Request, Setting


class Rotation(FixedInput):
    """Request all leaves of a tree at once, with deadlines that rotate among its branches.

    The server starts at the root, which has m branches of length m. Each has m leaves at distance
    1. Serving the requests in order of deadline changes branch every time, and costs (m + 1)(2 m^2
    - 1). OPT serves one branch after another, for 4 m^2 - m - 1. So the ratio is about m/2, and an
    algorithm that serves requests early must prefer nearby ones (Azar et al. 2017, Figure 3).

    Args:
        m: The number of branches, their length, and the number of leaves on each. From 2 to 100.
    """

    def __init__(self, m: object = 3) -> None:
        self.m = Field(m, "m").whole(2, 100)

    def build(self) -> tuple[Setting, list[Request]]:
        m = self.m
        branches = [(0, branch, Number(m)) for branch in range(1, m + 1)]
        leaves = [(1 + i % m, 1 + m + i, ONE) for i in range(m * m)]
        requests = [Request(ZERO, 1 + m + i, deadline=ONE + i) for i in range(m * m)]
        return Setting(Tree(0, branches + leaves), (0,)), requests
