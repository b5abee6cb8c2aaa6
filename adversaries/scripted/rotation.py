"""Why serving early must mind locality (Azar et al. 2017, Figure 3)."""

from adversaries.scripted.fixed import FixedInput
from arena.base.fields import Field
from arena.base.numbers import ONE, ZERO, Number
from arena.model.metrics import Tree
from arena.problems.service import Request, Setting


class Rotation(FixedInput):
    """m branches of length m have m leaves each, whose deadlines go round the branches.

    Serving them by deadline costs (m + 1)(2 m^2 - 1). OPT is 4 m^2 - m - 1.
    """

    def __init__(self, m: object = 3) -> None:
        self.m = Field(m, "m").whole(2, 100)

    def build(self) -> tuple[Setting, list[Request]]:
        m = self.m
        branches = [(0, branch, Number(m)) for branch in range(1, m + 1)]
        leaves = [(1 + i % m, 1 + m + i, ONE) for i in range(m * m)]
        requests = [Request(ZERO, 1 + m + i, deadline=ONE + i) for i in range(m * m)]
        return Setting(Tree(0, branches + leaves), (0,)), requests
