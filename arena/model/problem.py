"""What a problem supplies. Everything else in the arena works through this."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from arena.base.fields import Field
from arena.base.numbers import Mapper, Number
from arena.base.states import Shared, shallow
from arena.model.metrics import Metric
from arena.model.metrics.shapes import has_shape
from arena.model.moves import Moves
from arena.model.referee import Referee
from arena.model.seat import Seat
from arena.model.solutions import Plan
from arena.model.view import Algorithm
from arena.model.work_functions import Work


class Setting(Shared, ABC):
    """What the algorithm knows in advance. It also knows which requests make sense in it."""

    sizes_for_bounds: ClassVar[Mapping[str, Callable[[Any, Sequence[Any]], Number | int]]] = {}
    """The names that a bound may use, as functions of the setting and the requests."""

    clairvoyant: bool = True
    """Whether the algorithm sees the delay function or the deadline of a timed request."""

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

    def reduced(
        self, requests: Sequence[Any], fixed: Mapping[str, Any]
    ) -> Iterator[tuple[Self, list[Any]]]:
        """The same input with less in its setting, keeping the `fixed` sizes."""
        return iter(())

    def repeated(self, requests: Sequence[Any], loop: Sequence[Any], times: int) -> list[Any]:
        """The requests of an untimed problem, and then a loop so many times."""
        return [*requests, *list(loop) * times]

    def map_numbers(self, change: Mapper) -> Self:
        """The same setting with each distance and cost changed. Sizes and points stay."""
        return self

    def conditions(self) -> Iterable[Number]:
        """Amounts that must be at least 0 for the setting to be valid."""
        return ()

    def repaired(self) -> Self:
        """The nearest setting that keeps the `conditions`."""
        return self


class OnMetric(Setting):
    """A setting whose numbers are those of its `metric`, and whose requests are `at` a point."""

    metric: Metric
    shapes: ClassVar[str] = "any"  # Of the metrics that the problem allows.

    def map_numbers(self, change: Mapper) -> Self:
        return self.on(self.metric.map_numbers(change))

    def conditions(self) -> Iterable[Number]:
        return self.metric.conditions()

    def repaired(self) -> Self:
        return self.on(self.metric.repaired())

    def on(self, metric: Metric) -> Self:
        twin = shallow(self)
        twin.__dict__["metric"] = metric
        return twin

    def smaller(self, requests: Sequence[Any]) -> Iterator[tuple[Self, list[Any]]]:
        """The same input on fewer points, in ways that may or may not change its costs."""
        yield self.trimmed(requests)
        yield self.trimmed(requests, merge=True)

    def fits(self, shapes: object) -> bool:
        """Whether the option `metric` allows this setting."""
        return shapes == "any" or has_shape(self.metric, shapes)

    def own_points(self) -> Sequence[int]:
        """The points that the setting names, such as where servers start."""
        return ()

    def with_own_points(self, points: Sequence[int]) -> Self:
        return self

    def trimmed(self, requests: Sequence[Any], *, merge: bool = False) -> tuple[Self, list[Any]]:
        """The input on only the points that it uses, numbered by first use.

        With `merge`, points at distance 0 become one.
        """
        kept: list[int] = []
        number = {}
        for point in dict.fromkeys([*self.own_points(), *(request.at for request in requests)]):
            twins = (i for i, other in enumerate(kept) if not self.metric.dist(point, other))
            number[point] = next(twins, len(kept)) if merge else len(kept)
            kept += [point] * (number[point] == len(kept))
        setting = self.on(self.metric.restricted(kept or [0]))
        setting = setting.with_own_points([number[point] for point in self.own_points()])
        return setting, [request._replace(at=number[request.at]) for request in requests]


@dataclass(frozen=True)
class Search:
    """What a problem supplies to the search and the exact solver."""

    # Each takes a `Parent` from `arena.toolkit.mutations`, and returns a new instance or None.
    mutations: Sequence[Callable[[Any], Any]]
    # A lower bound on OPT that is much cheaper than OPT.
    lower_bound: Callable[[Any, Sequence[Any]], Number] | None = None
    # It takes the setting and a limit on the table's size, beyond which it raises InputError.
    work: Callable[[Any, int], Work] | None = None


@dataclass(frozen=True, eq=False)
class Problem(Shared):
    name: str
    summary: str
    setting: type[Setting]
    algorithm: type[Algorithm]
    referee: type[Referee]
    moves: type[Moves]
    # It takes the setting, the requests and perhaps `seconds`. None if the cost is judged alone.
    solve: Callable[..., Plan] | None
    # These two take the sizes of `--set` as keywords: the first makes a regular setting, and the
    # second, after a Source, a random one.
    regular_setting: Callable[..., Setting]
    draw_setting: Callable[..., Setting]
    # It takes a Source, the setting, the most requests to draw, and perhaps options as keywords.
    draw_requests: Callable[..., list[Any]]
    fuzz_requests: int
    default_algorithm: str
    # Without it the search has only the moves that suit any list of requests.
    search: Search | None = None
    # False where what is bought stays for ever, so that a pattern cannot be repeated.
    repeats_cost: bool = True
    timestamped: bool = False
    log_format: Any = None
    drawing: Any = None
    seat: Callable[[Any], Seat] | None = None

    @property
    def has_times(self) -> bool:
        """Whether each request has an arrival time `t`."""
        return self.referee.timed or self.timestamped

    @property
    def bound_names(self) -> list[str]:
        return ["OPT"] * bool(self.solve) + [*self.setting.sizes_for_bounds, "requests"]

    def __repr__(self) -> str:
        return f"<problem {self.name}>"
