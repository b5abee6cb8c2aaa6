"""What the searches for a worst case share: their results, and the reasons why they stop."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from arena.base.errors import InputError
from arena.base.numbers import Number, text
from arena.engine.evaluation import Result
from arena.engine.factory import AlgorithmFactory
from arena.model.instance import Instance

# Called with the number of states found so far.
Progress = Callable[[int], None]


@dataclass(frozen=True)
class WorstGame:
    """The worst input of a problem that is judged by its cost alone."""

    result: Result
    states: int
    assumes: str | None = None

    @property
    def cost(self) -> Number | None:
        return self.result.alg

    @property
    def exact(self) -> bool:
        return self.assumes is None

    @property
    def kills(self) -> list[Any]:
        requests = self.result.instance.requests
        return [value for request in requests for value in request.to_json().values()]

    def to_json(self) -> dict[str, Any]:
        return {
            "cost": text(self.cost),
            "exact": self.exact,
            "assumes": self.assumes,
            "states": self.states,
            "kills": self.kills,
        }


class FaultFound(Exception):
    """An algorithm broke the rules on this instance, which no ratio can outdo."""

    def __init__(self, instance: Instance, factory: AlgorithmFactory) -> None:
        super().__init__(instance, factory)
        self.instance, self.factory = instance, factory


def unfaithful(factory: AlgorithmFactory) -> InputError:
    return InputError(
        f"{factory.name} acts differently from its copies; keep all its state in attributes, "
        "and do not depend on the order of a set"
    )


def over_the_limit(limit: int, what: str = "states") -> InputError:
    return InputError(
        f"the game has more than {limit:,} {what}. Take a smaller setting, raise --max-states, or "
        "use `arena attack`. A state that grows for ever, such as a count or a clock, never fits"
    )
