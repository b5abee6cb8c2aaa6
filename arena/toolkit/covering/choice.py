"""Finds the cheapest feasible set of items, by exact branch and bound and, if slow, HiGHS."""

import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Sequence

from arena.base.numbers import ONE, Number, exact, scaled
from arena.base.time_limits import solver_clock
from arena.toolkit.linear_program import Program

SECONDS = 30
# The steps that branch and bound gets before HiGHS is called: a few hundredths of a second.
QUICK_STEPS = 100_000
# HiGHS is not called on a program with more variables than this.
MAX_VARIABLES = 400_000
# The relative error that is allowed for in the solver's lower bound.
_TOLERANCE = Number(1, 10**9)

# A set of items, given by their indices in `prices`.
Chosen = frozenset[int]


class CoveringInstance(ABC):
    """An offline problem of choosing which items to buy. All its amounts are integers.

    Attributes:
        prices: The price of each item.
        unit: The true cost that the integer 1 stands for.
        steps: Roughly the work of one call of `relax`.
        variables: An upper bound on the number of variables that `constrain` adds.
    """

    prices: list[int]
    unit: Number
    steps: int
    variables: int

    @abstractmethod
    def relax(self, slack: list[int | None]) -> tuple[int, Chosen] | None:
        """Return a lower bound and a feasible choice, or None if no choice is feasible.

        `slack` starts as the price of each item, or None for an item that may not be bought. The
        bound is the value of a dual solution, and what that pays towards an item is subtracted from
        `slack` in place. If every chosen item was free, the choice must attain the bound.
        """

    @abstractmethod
    def cost(self, chosen: Chosen) -> int:
        """Return the total cost of a feasible choice."""

    @abstractmethod
    def constrain(self, program: Program, scale: Number, most: int) -> None:
        """Add the constraints to a program whose variable i says whether item i is bought.

        The costs of added variables must be divided by `scale`. Anything that costs more than
        `most` may be left out.
        """

    def guesses(self) -> list[Chosen]:
        """Return feasible choices from heuristics, as initial upper bounds."""
        return []


def in_units(values: Sequence[Number]) -> tuple[list[int], Number]:
    """Return the values as integer multiples of the largest common unit, and that unit."""
    one, *whole = scaled([ONE, *values])
    divisor = math.gcd(*whole) or 1
    return [value // divisor for value in whole], Number(divisor, one)


class _BranchAndBound:
    """Depth-first branch and bound in integers. It can pause, and use what HiGHS has found."""

    def __init__(self, instance: CoveringInstance) -> None:
        self.instance = instance
        self.best: Chosen = frozenset()
        self.upper: int | float = math.inf
        self.lower_bound = 0  # From the root of the search, or from HiGHS.
        # Each open branch has a lower bound, the items that it must buy, and those that it may not.
        self.branches: list[tuple[int, tuple[int, ...], tuple[int, ...]]] = [(0, (), ())]

    @property
    def lower(self) -> int:
        """The best lower bound known, using the open branches too."""
        bounds = [bound for bound, _, _ in self.branches]
        return max(self.lower_bound, int(min([self.upper, *bounds])))

    @property
    def closed(self) -> bool:
        """Whether `best` is proved optimal."""
        return not self.branches or self.lower_bound >= self.upper

    def consider(self, chosen: Chosen) -> None:
        """Keep a feasible choice if it is the cheapest so far."""
        if (cost := self.instance.cost(chosen)) < self.upper:
            self.best, self.upper = chosen, cost

    def expand_branch(self) -> None:
        """Bound the newest branch. Unless it is pruned, split it on its costliest chosen item."""
        prices = self.instance.prices
        bound, forced, banned = self.branches.pop()
        slack: list[int | None] = list(prices)
        for item in forced:
            slack[item] = 0
        for item in banned:
            slack[item] = None
        if bound >= self.upper or (found := self.instance.relax(slack)) is None:
            return
        dual_value, chosen = found
        bound = max(bound, dual_value + sum(prices[item] for item in forced))
        if not forced and not banned:
            self.lower_bound = bound
        self.consider(chosen)
        if bound < self.upper:
            item = max(chosen.difference(forced), key=prices.__getitem__)
            self.branches.append((bound, forced, (*banned, item)))
            self.branches.append((bound, (*forced, item), banned))


def choose(instance: CoveringInstance, seconds: float) -> tuple[Chosen, Number | None]:
    """Return the best choice found within `seconds`, and a lower bound unless it is optimal."""
    stop, search = solver_clock() + seconds, _BranchAndBound(instance)
    search.expand_branch()
    if not search.closed:
        for guess in instance.guesses():
            search.consider(guess)
    # This phase counts steps, so that the answer on a small input does not depend on the clock.
    for _ in range(QUICK_STEPS // (1 + instance.steps)):
        if search.closed:
            break
        search.expand_branch()
    if not search.closed and instance.variables <= MAX_VARIABLES:
        chosen, lower_bound = by_program(instance, int(search.upper), stop)
        search.lower_bound = max(search.lower_bound, lower_bound)
        if chosen is not None:
            search.consider(chosen)
    # Floats cannot tell 2^60 from 2^60 + 1, so the last units of the gap are closed here.
    while not search.closed and solver_clock() < stop:
        search.expand_branch()
    return search.best, None if search.closed else search.lower * instance.unit


def by_program(instance: CoveringInstance, upper: int, stop: float) -> tuple[Chosen | None, int]:
    """Return the best choice that HiGHS finds by the time `stop`, or None, and a lower bound.

    `upper` is the cost of some feasible choice.
    """
    scale = max(ONE, Number(upper, 10**9))
    program = Program(mip_rel_gap=0.0, mip_abs_gap=0.0)
    for price in instance.prices:
        if price <= upper:
            program.variable(price / scale, 0, 1, whole=True)
        else:
            program.variable(0, 0, 0, whole=True)  # Too expensive to be in an optimal choice.
    instance.constrain(program, scale, upper)
    program.stop_at(stop)
    values, bound = program.solve(), program.highs.getInfo().mip_dual_bound
    lower_bound = 0
    if math.isfinite(bound):
        lower_bound = operator.index(
            math.ceil(exact(bound) * scale * (1 - _TOLERANCE) - scale / 10**6)
        )
    if values is None:
        return None, lower_bound
    # The rounded answer is checked exactly: it must be feasible without any other item.
    found = instance.relax([0 if value > 0.5 else None for value in values[: len(instance.prices)]])
    return found[1] if found else None, lower_bound
