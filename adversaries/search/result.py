"""The result of a search for the worst instance."""

from dataclasses import dataclass
from typing import Any

from adversaries.search.growth import Growth
from arena.base.display import Displayed, short_repr
from arena.base.numbers import Number, ratio
from arena.engine.evaluation import Result
from arena.io.witness import witness_of
from arena.reports.notebook import parts_of_result


@dataclass(frozen=True, repr=False)
class Attack(Displayed):
    """The worst instance that `attack` found. A worse one may exist.

    Attributes:
        result: The algorithm's run on that instance, which is `result.instance`.
        rival: With `versus`, the other algorithm's run on the same instance.
        growth: How the costs grow along a loop. With `asymptotic`, it is the worst loop found, and
            the instance is its first few rounds. Otherwise the loop follows the instance. None
            where a problem has no loops.
        finite: If `ratio` is infinite, the worst instance found with a finite ratio.
        evaluations: How many instances were tried.
        interrupted: Whether Ctrl-C ended the search early.
        asymptotic: With `asymptotic`, the ratio of `growth`: an exact number, or `math.inf`.
        limit: The exact number that the ratio approaches as the instance's times and distances
            move on towards a tie. None if the ratio is attained, or no such limit was confirmed.

    Examples:
        >>> import arena
        >>> arena.attack("k-server", "lru", requests=4, k=2, evaluations=200)
        <Attack algorithm='lru' requests=2 ratio=2 evaluations=200>
    """

    result: Result
    rival: Result | None = None
    growth: Growth | None = None
    finite: "Attack | None" = None
    evaluations: int = 0
    interrupted: bool = False
    asymptotic: Number | float | None = None
    limit: Number | None = None

    @property
    def ratio(self) -> Number | float | None:
        """ALG over OPT, or over the rival's cost. None after a fault, or if OPT is unknown."""
        if not self.rival:
            return self.result.ratio
        if self.result.alg is None or self.rival.alg is None:
            return None
        return ratio(self.result.alg, self.rival.alg)

    def runs_to_show(self) -> tuple[Result, Result | None]:
        """The run and its rival. If only the rival has a fault, its run alone."""
        if self.rival and self.rival.fault and not self.result.fault:
            return self.rival, None
        return self.result, self.rival

    def _witness(self) -> dict[str, Any]:
        result, rival = self.runs_to_show()
        return witness_of(result, rival=rival)

    def _display(self) -> list[Any]:
        heading = f"The worst of {self.evaluations:,} instances tried. Something worse may exist."
        parts = [heading, *parts_of_result(*self.runs_to_show())]
        if self.growth:
            parts.append(str(self.growth))
        return parts

    def __repr__(self) -> str:
        result = self.result
        return short_repr(
            self,
            algorithm=result.factory.name,
            versus=self.rival.factory.name if self.rival else None,
            requests=len(result.instance.requests),
            cost=result.alg if self.ratio is None else None,
            ratio=self.ratio,
            limit=self.limit,
            asymptotic=self.asymptotic,
            exact=None if result.exact else False,
            fault=result.fault.kind if result.fault else None,
            evaluations=self.evaluations,
        )
