"""What the searches for a worst case share: their results, and the reasons why they stop."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from arena.base.display import Displayed, short_repr
from arena.base.errors import InputError
from arena.base.numbers import Number, text
from arena.engine.evaluation import Result
from arena.engine.factory import AlgorithmFactory
from arena.model.instance import Instance

# Called with the number of states found so far.
Progress = Callable[[int], None]


@dataclass(frozen=True, repr=False)
class WorstGame(Displayed):
    """The worst input of a problem that has no offline optimum, such as `hydra`.

    Attributes:
        result: The algorithm's run on that input.
        states: How many states the solver visited.
        assumes: What must be true of the algorithm for this input to be the worst, or None.

    Examples:
        >>> import arena
        >>> game = arena.solve("hydra", "dfs", tree="star", k=3)
        >>> print(game.cost, game.exact)
        5 True
    """

    result: Result
    states: int
    assumes: str | None = None

    @property
    def cost(self) -> Number | None:
        """The algorithm's cost on that input, expected if it is randomized."""
        return self.result.alg

    @property
    def exact(self) -> bool:
        """Whether the input is proved to be the worst with no assumption."""
        return self.assumes is None

    @property
    def kills(self) -> list[Any]:
        """The requests as plain values. In `hydra`, these are the nodes that are killed."""
        requests = self.result.instance.requests
        return [value for request in requests for value in request.to_json().values()]

    def to_json(self) -> dict[str, Any]:
        """The record that `arena solve --json` prints."""
        return {
            "cost": text(self.cost),
            "exact": self.exact,
            "assumes": self.assumes,
            "states": self.states,
            "kills": self.kills,
        }

    def __repr__(self) -> str:
        return short_repr(self, cost=self.cost, exact=self.exact, states=self.states)

    def _display(self) -> list[Any]:
        parts: list[Any] = [f"The worst input, from {self.states:,} states."]
        if self.assumes:
            parts.append(f"It is the worst only if {self.assumes}.")
        return [*parts, self.result]


class FaultFound(Exception):
    """An algorithm broke the rules on this instance. That ends a search for a bad ratio."""

    def __init__(self, instance: Instance, factory: AlgorithmFactory) -> None:
        super().__init__(instance, factory)
        self.instance, self.factory = instance, factory


def unfaithful(factory: AlgorithmFactory) -> InputError:
    """The error for an algorithm whose copies do not behave like the original."""
    shared = "".join(f"{each}; " for each in factory.inspection.suspects())
    return InputError(
        f"{factory.name} acts differently from its copies; {shared}keep all its state in "
        "attributes of self, and do not depend on the order of a set"
    )


def over_the_limit(limit: int, what: str = "states") -> InputError:
    """The error for a game that is too large to solve."""
    return InputError(
        f"the game has more than {limit:,} {what}. Take a smaller setting, raise --max-states, or "
        "use `arena attack`. A state that grows for ever, such as a count or a clock, never fits"
    )
