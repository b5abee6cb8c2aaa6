"""Loading an algorithm with its parameters, and creating a fresh copy of it for each run."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from arena.base.errors import (
    InputError,
    Unrepeatable,
    describe_exception,
    pass_on_if_foreign,
    place_in_code,
    quote,
)
from arena.base.fields import Field
from arena.base.numbers import Number
from arena.base.options import as_keywords, check_call
from arena.base.origins import origin_of_module
from arena.base.states import Shared
from arena.base.watchdog import Hang, guarded
from arena.engine import last_input
from arena.engine.game import REMAKE, Game, new_game
from arena.engine.inspection import Inspection, inspect_class
from arena.engine.loading import find
from arena.engine.surroundings import surroundings_for
from arena.model import registry
from arena.model.coin import Coin, was_tossed
from arena.model.problem import Problem
from arena.model.view import Algorithm

# A name from the catalogue, "file.py:Class", the path of a saved policy, or a class.
AlgorithmSpec = str | type[Algorithm]


@dataclass(frozen=True, eq=False)
class AlgorithmFactory(Shared):
    """Creates a fresh instance of an algorithm, with its parameters, for each run."""

    problem: Problem
    name: str
    algorithm: type[Algorithm]
    params: Mapping[str, Any]
    spec: AlgorithmSpec  # What the user gave, from which a worker can load it again.

    @property
    def is_builtin(self) -> bool:
        """Whether only code from the catalogue runs. A parameter may name a user's file."""
        if origin_of_module(self.algorithm.__module__) != "catalogue":
            return False
        if self.name not in registry.entries("algorithms", self.problem.name):
            return False
        others = [value for value in self.params.values() if not isinstance(value, int | Number)]
        return all(isinstance(value, str) and "." not in value for value in others)

    @property
    def inspection(self) -> Inspection:
        """What the class's code refers to."""
        kind: type = self.algorithm
        return inspect_class(kind)

    @cached_property
    def advice(self) -> str:
        """What may keep the algorithm's runs from repeating, and what to do about it."""
        return "; ".join([*self.inspection.suspects(), Unrepeatable.ADVICE])

    def unrepeatable(self) -> Unrepeatable:
        return Unrepeatable.of(self.name, self.advice)

    def new(self) -> Algorithm:
        coin = Coin()
        surroundings = surroundings_for(self.algorithm, coin)
        if surroundings is None:
            return self._construct()
        algorithm = surroundings.call(self._construct)
        if was_tossed(coin) or surroundings.was_used:
            vars(algorithm)[REMAKE] = self._construct
        return algorithm

    def _construct(self) -> Algorithm:
        return self.algorithm(**as_keywords(self.params))

    def game(self, setting: Any, coin: Coin, *, record: bool = False) -> Game:
        game = new_game(self.problem.referee(setting), self.new(), coin, record=record)
        if game.surroundings and (recorder := last_input.current.recorder):
            game.input = recorder.entry(recorder.entry(None, self._label), setting)
        return game

    @cached_property
    def _label(self) -> tuple[Problem, str]:
        return self.problem, self.name


def load_algorithm(
    problem: str | Problem, algorithm: AlgorithmSpec, params: Mapping[str, Any] | None = None
) -> AlgorithmFactory:
    """Find the algorithm, and check that it fits the problem and accepts the parameters."""
    problem = registry.problem(problem)
    found: Any = algorithm
    if isinstance(algorithm, str):
        found = find(
            algorithm, problem.algorithm, kind="algorithms", what="algorithm", problem=problem.name
        )
    if isinstance(found, Algorithm):
        raise InputError(f"pass the class {type(found).__name__} and its params, not an object")
    name = algorithm if isinstance(algorithm, str) else getattr(found, "__name__", repr(found))
    if not (isinstance(found, type) and issubclass(found, problem.algorithm)):
        base = problem.algorithm.__module__.removesuffix(".rules")
        raise InputError(
            f"{quote(name)} is no {problem.name} algorithm: it must subclass {base}.Algorithm"
        )
    factory = AlgorithmFactory(problem, name, found, dict(params or {}), algorithm)
    check_call(found, factory.params, f"{name} parameter")
    try:
        seconds = Field(found.call_seconds, "call_seconds").number(above=0)
        if factory.is_builtin:
            factory.new()
        else:
            guarded(float(seconds), factory.new)
    except Hang as hang:
        raise InputError(
            f"{name} was not made within {found.call_seconds:g} s{place_in_code(hang)}; "
            "if it is only slow, raise call_seconds on the class"
        ) from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    except (Exception, SystemExit) as error:
        pass_on_if_foreign(error)
        raise InputError(f"{name} could not be made: {describe_exception(error)}") from error
    return factory
