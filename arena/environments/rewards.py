"""What an episode is worth to the adversary."""

from typing import Any, NamedTuple, Self

from arena.base.fields import Field
from arena.base.numbers import Number, ratio
from arena.model.problem import Problem


class Reward(NamedTuple):
    """A kind of reward. A `dense` one is paid at every step, and any other at the end."""

    kind: str
    c: Number
    dense: bool

    @classmethod
    def of(cls, problem: Problem, kind: str | None, c: Any) -> Self:
        kinds = ("ratio", "running-ratio", "excess", "cost") if problem.solve else ("cost",)
        chosen = Field(kind or kinds[0], "reward").one_of(kinds)
        return cls(chosen, Field(c, "c").number(least=0), chosen != "ratio")

    def objective(self, alg: Number, opt: Number) -> Number:
        """What the rewards of an episode with these costs add up to."""
        if self.kind == "cost":
            return alg
        if self.kind == "excess":
            return alg - self.c * opt
        return alg / opt if opt else 1 + alg


def figures(
    alg: Number, objective: Number, optimum: tuple[Number, Number] | None
) -> dict[str, str | None]:
    """The exact numbers in the last `info`. `optimum` is a lower and an upper bound on OPT."""
    info: dict[str, str | None] = {"alg": str(alg), "objective": str(objective)}
    if optimum:
        lower, upper = optimum
        info["lower"], info["upper"] = str(lower), str(upper)
        info["opt"] = info["upper"] if lower == upper else None
        info["ratio"] = str(ratio(alg, upper)) if lower == upper else None
    return info
