"""What a problem supplies. Everything else in the arena works through this."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Self

from arena.fields import Field
from arena.numbers import Number
from arena.referee import Referee
from arena.solutions import Plan
from arena.states import Shared
from arena.view import Algorithm

if TYPE_CHECKING:
    from arena.draws import Source
    from arena.moves import Moves


class Setting(Shared, ABC):
    """What the algorithm knows in advance. It also knows which requests make sense in it."""

    sizes_for_bounds: ClassVar[Mapping[str, Callable[[Any, Sequence[Any]], Number | int]]] = {}
    """The names that a bound may use, as functions of the setting and the requests."""

    @classmethod
    @abstractmethod
    def read(cls, data: Field) -> Self: ...

    @abstractmethod
    def to_json(self) -> dict[str, Any]: ...

    @abstractmethod
    def read_request(self, data: Field) -> Any:
        """One request: a hashable value with a `to_json` method."""

    def check(self, requests: Sequence[Any]) -> None:
        """Raise InputError if the requests, each fine alone, are no whole input."""

    def trimmed(self, requests: Sequence[Any]) -> tuple["Setting", Sequence[Any]]:
        """The same input without the parts of the setting that it does not use."""
        return self, requests


@dataclass(frozen=True, eq=False)
class Problem(Shared):
    name: str
    summary: str
    setting: type[Setting]
    algorithm: type[Algorithm]
    referee: type[Referee]
    moves: type["Moves"]
    # None where the cost is judged alone.
    solve: Callable[[Any, Sequence[Any]], Plan] | None
    # These two take the sizes of `--set` as keywords: the first makes a regular setting, and the
    # second, after a Source, a random one.
    regular_setting: Callable[..., Setting]
    draw_setting: Callable[..., Setting]
    # Its last argument is the most requests to draw.
    draw_requests: Callable[["Source", Any, int], list[Any]]
    fuzz_requests: int
    default_algorithm: str

    @property
    def bound_names(self) -> list[str]:
        return ["OPT"] * bool(self.solve) + [*self.setting.sizes_for_bounds, "requests"]

    def __reduce__(self) -> tuple[Any, ...]:
        from arena import registry

        return registry.problem, (self.name,)

    def __repr__(self) -> str:
        return f"<problem {self.name}>"
