"""The cheapest choice of things to buy: exact branch and bound, and HiGHS where that is slow."""

import math
import operator
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from arena.base.numbers import ONE, Number, exact, scaled
from arena.toolkit.linear_program import Program

SECONDS = 30
# The steps that branch and bound gets before HiGHS does: a few hundredths of a second.
QUICK_STEPS = 100_000
MAX_VARIABLES = 400_000
# The relative error that is allowed for in the solver's lower bound.
_TOLERANCE = Number(1, 10**9)

Chosen = frozenset[int]


class CoveringInstance(ABC):
    """Choose among things with `prices`. All amounts are whole multiples of `unit`."""

    prices: list[int]
    unit: Number
    steps: int  # The work of one call of `relax`, roughly.
    variables: int  # Those that `constrain` adds, at most.

    @abstractmethod
    def relax(self, slack: list[int | None]) -> tuple[int, Chosen] | None:
        """A lower bound at these prices, and a feasible choice. None bans a thing.

        The bound is that of a dual solution, which uses up `slack`. If all that is chosen was free,
        the choice must attain it. The result is None if no choice is feasible.
        """

    @abstractmethod
    def cost(self, chosen: Chosen) -> int: ...

    @abstractmethod
    def constrain(self, program: Program, scale: Number, most: int) -> None:
        """Add the rules to a program whose variable i says whether thing i is bought.

        Costs are divided by `scale`, and what costs more than `most` may be left out.
        """

    def guesses(self) -> list[Chosen]:
        """Feasible choices to start from."""
        return []


def in_units(values: Sequence[Number]) -> tuple[list[int], Number]:
    """The values as the smallest whole multiples of one unit, and that unit."""
    one, *whole = scaled([ONE, *values])
    divisor = math.gcd(*whole) or 1
    return [value // divisor for value in whole], Number(divisor, one)


class _Tree:
    """Branch and bound in integers. It can pause, and take in what HiGHS has found meanwhile."""

    def __init__(self, task: CoveringInstance) -> None:
        self.task = task
        self.best: Chosen = frozenset()
        self.upper: int | float = math.inf
        self.lower_bound = 0
        # Each open branch: a lower bound, what it must buy, and what it may not.
        self.branches: list[tuple[int, tuple[int, ...], tuple[int, ...]]] = [(0, (), ())]

    @property
    def lower(self) -> int:
        return max(
            self.lower_bound, int(min([self.upper, *(bound for bound, _, _ in self.branches)]))
        )

    @property
    def closed(self) -> bool:
        return not self.branches or self.lower_bound >= self.upper

    def offer(self, chosen: Chosen) -> None:
        if (cost := self.task.cost(chosen)) < self.upper:
            self.best, self.upper = chosen, cost

    def grow(self, go_on: Callable[[], object]) -> None:
        while not self.closed and go_on():
            self.split()

    def split(self) -> None:
        prices = self.task.prices
        bound, forced, banned = self.branches.pop()
        slack: list[int | None] = list(prices)
        for thing in forced:
            slack[thing] = 0
        for thing in banned:
            slack[thing] = None
        if bound >= self.upper or (found := self.task.relax(slack)) is None:
            return
        bound = max(bound, found[0] + sum(prices[thing] for thing in forced))
        self.lower_bound = self.lower_bound if forced or banned else bound
        self.offer(found[1])
        if bound < self.upper:
            thing = max(found[1].difference(forced), key=prices.__getitem__)
            self.branches.append((bound, forced, (*banned, thing)))
            self.branches.append((bound, (*forced, thing), banned))


def choose(task: CoveringInstance, seconds: float) -> tuple[Chosen, Number | None]:
    """The best choice that is found in time, and a lower bound unless it is optimal."""
    stop, tree = time.monotonic() + seconds, _Tree(task)
    tree.split()
    for guess in () if tree.closed else task.guesses():
        tree.offer(guess)
    # A count of steps, so that the answer on a small input does not depend on the clock.
    quick = iter(range(QUICK_STEPS // (1 + task.steps), 0, -1))
    tree.grow(lambda: next(quick, 0))
    if not tree.closed and task.variables <= MAX_VARIABLES:
        chosen, lower_bound = by_program(task, int(tree.upper), stop)
        tree.lower_bound = max(tree.lower_bound, lower_bound)
        if chosen is not None:
            tree.offer(chosen)
    # Floats cannot tell 2^60 from 2^60 + 1, so the last units of the gap are closed here.
    tree.grow(lambda: time.monotonic() < stop)
    return tree.best, None if tree.closed else tree.lower * task.unit


def by_program(task: CoveringInstance, upper: int, stop: float) -> tuple[Chosen | None, int]:
    """What HiGHS finds by the time `stop`, and a lower bound. Some choice costs `upper`."""
    scale = max(ONE, Number(upper, 10**9))
    program = Program(mip_rel_gap=0.0, mip_abs_gap=0.0)
    for price in task.prices:
        useful = price <= upper
        program.variable(useful * price / scale, 0, int(useful), whole=True)
    task.constrain(program, scale, upper)
    program.highs.setOptionValue("time_limit", max(0.01, stop - time.monotonic()))
    values, bound = program.solve(), program.highs.getInfo().mip_dual_bound
    lower_bound = 0
    if math.isfinite(bound):
        lower_bound = operator.index(
            math.ceil(exact(bound) * scale * (1 - _TOLERANCE) - scale / 10**6)
        )
    if values is None:
        return None, lower_bound
    # The rounded answer is checked exactly: it must be feasible with all else banned.
    found = task.relax([0 if value > 0.5 else None for value in values[: len(task.prices)]])
    return found[1] if found else None, lower_bound
