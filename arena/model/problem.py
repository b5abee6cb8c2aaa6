"""The definition of an online problem. Shared code knows a problem only through these classes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import Any, ClassVar, Self

from arena.base.fields import Field
from arena.base.numbers import Mapper, Number
from arena.base.states import Shared, shallow
from arena.model.metrics import Metric
from arena.model.metrics.shapes import has_shape
from arena.model.moves import Moves
from arena.model.referee import Referee
from arena.model.seat import Seat
from arena.model.solutions import Act, Plan
from arena.model.view import Algorithm
from arena.model.work_functions import Work


class Setting(Shared, ABC):
    """The part of an instance that the algorithm knows in advance, such as the metric.

    Each problem subclasses it, usually as a frozen dataclass, because a setting must be immutable
    and hashable. The setting also reads and validates requests. Only `read`, `to_json` and
    `read_request` are required. The other methods help the search.

    Attributes:
        sizes_for_bounds: The names that a bound may use besides `OPT` and `requests`. Each maps to
            a function of the setting and the requests.
        clairvoyant: In a timed problem, whether the algorithm sees a request's delay function or
            deadline when it arrives.

    Examples:
        >>> from dataclasses import dataclass
        >>> from arena.toolkit import Field, Setting
        >>> @dataclass(frozen=True)
        ... class Shop(Setting):
        ...     price: int
        ...     sizes_for_bounds = {"B": lambda shop, days: shop.price}
        ...     @classmethod
        ...     def read(cls, data):
        ...         return cls(data.only("price")["price"].whole(1))
        ...     def to_json(self):
        ...         return {"price": self.price}
        ...     def read_request(self, data):
        ...         ...  # Return a request of this problem.
        >>> Shop.read(Field({"price": 5}))
        Shop(price=5)
    """

    sizes_for_bounds: ClassVar[Mapping[str, Callable[[Any, Sequence[Any]], Number | int]]] = {}
    clairvoyant: bool = True
    # If the setting has prices, a method that says which of so many numbers of `map_numbers` they
    # are. The option `price` then limits them.
    price_places: ClassVar[Callable[[Any, int], Iterable[int]] | None] = None

    @classmethod
    @abstractmethod
    def read(cls, data: Field) -> Self:
        """Read and validate a setting.

        Args:
            data: The value of the key `setting` in an instance file.

        Returns:
            The setting.

        Raises:
            InputError: If the data is invalid.
        """

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """Convert the setting to JSON.

        Returns:
            The data from which `read` builds an equal setting.
        """

    @abstractmethod
    def read_request(self, data: Field) -> Any:
        """Read and validate one request.

        Args:
            data: An element of the list `requests` in an instance file.

        Returns:
            A hashable value with a `to_json` method.

        Raises:
            InputError: If the request is invalid in this setting.
        """

    def check(self, requests: Sequence[Any]) -> None:
        """Validate the requests as a whole. In matching, for example, their number must be even.

        Args:
            requests: Requests that are each valid alone.

        Raises:
            InputError: If they do not form a complete, valid input.
        """

    def reduced(
        self, requests: Sequence[Any], fixed: Mapping[str, Any]
    ) -> Iterator[tuple[Self, list[Any]]]:
        """Propose smaller settings for an input, such as one without unused parts, for shrinking.

        Args:
            requests: The requests of the input.
            fixed: The sizes that the user has fixed, which must not change.

        Returns:
            Pairs of a smaller setting and the requests translated to it. By default, none.
        """
        return iter(())

    def repeated(self, requests: Sequence[Any], loop: Sequence[Any], times: int) -> list[Any]:
        """Extend an input of an untimed problem by a loop, to measure how its ratio grows.

        Args:
            requests: The prefix.
            loop: The requests to repeat.
            times: The number of repetitions.

        Returns:
            The prefix, followed by the repetitions.
        """
        return [*requests, *list(loop) * times]

    def map_numbers(self, change: Mapper) -> Self:
        """Apply a function to every distance and cost, so that the search can vary them.

        Args:
            change: Maps an old number to a new one. Call it in the same order every time.

        Returns:
            A setting with the same sizes and points. It may violate its `conditions`.
        """
        return self

    def conditions(self) -> Iterable[Number]:
        """State the constraints on the numbers of the setting, such as the triangle inequality.

        Returns:
            Quantities that are all at least 0 in a valid setting. By default, none.
        """
        return ()

    def repaired(self) -> Self:
        """Restore the `conditions` after `map_numbers`.

        Returns:
            A valid setting that is close to this one.
        """
        return self


class OnMetric(Setting):
    """A setting whose only numbers are those of its `metric`. Each request has a point `at`."""

    metric: Metric
    shapes: ClassVar[str] = "any"  # The shape of metric that the problem allows, as in `SHAPES`.

    def map_numbers(self, change: Mapper) -> Self:
        return self.on(self.metric.map_numbers(change))

    def conditions(self) -> Iterable[Number]:
        return self.metric.conditions()

    def repaired(self) -> Self:
        return self.on(self.metric.repaired())

    def on(self, metric: Metric) -> Self:
        """Return the same setting on another metric."""
        clone = shallow(self)
        clone.__dict__["metric"] = metric
        return clone

    def smaller(self, requests: Sequence[Any]) -> Iterator[tuple[Self, list[Any]]]:
        """Propose versions of the input on fewer points, for shrinking. Their costs may differ."""
        yield self.trimmed(requests)
        yield self.trimmed(requests, merge=True)

    def fits(self, shapes: object) -> bool:
        """Whether the metric has one of the `shapes`, a value of the option `metric`."""
        return shapes == "any" or has_shape(self.metric, shapes)

    def own_points(self) -> Sequence[int]:
        """Return the points that the setting refers to, such as where the servers start."""
        return ()

    def with_own_points(self, points: Sequence[int]) -> Self:
        """Return the same setting with its `own_points` replaced, in order."""
        return self

    def trimmed(self, requests: Sequence[Any], *, merge: bool = False) -> tuple[Self, list[Any]]:
        """Restrict the input to the points that it uses, and renumber them in order of first use.

        With `merge`, points at distance 0 become one.
        """
        kept: list[int] = []
        number = {}
        for point in dict.fromkeys([*self.own_points(), *(request.at for request in requests)]):
            coincident = (i for i, other in enumerate(kept) if not self.metric.dist(point, other))
            existing = next(coincident, None) if merge else None
            if existing is None:
                number[point] = len(kept)
                kept.append(point)
            else:
                number[point] = existing
        setting = self.on(self.metric.restricted(kept or [0]))
        setting = setting.with_own_points([number[point] for point in self.own_points()])
        return setting, [request._replace(at=number[request.at]) for request in requests]


@dataclass(frozen=True)
class Search:
    """What a problem supplies to the search and the exact solver.

    Attributes:
        mutations: The mutation and crossover operators. Each takes a `Parent` from
            `arena.toolkit.mutations`, and returns a new instance or None.
        lower_bound: Computes a lower bound on OPT from the setting and the requests, much faster
            than OPT itself.
        work: Builds the work function from the setting and a limit on the size of its table. Beyond
            that limit it raises `InputError`.
        larger_sizes: Takes a random generator, a scale from 6 to 64 and the sizes that the user has
            fixed. Returns further sizes for `draw_setting` at that scale, or None if none can grow.
            By default, every integer size grows in proportion to the scale.
        is_served: Whether a request costs nothing at a position of the referee. With this, a
            program can always ask for what the algorithm lacks.
        opt_work: Estimates the time that OPT takes for a setting and a number of requests, in steps
            of a simple algorithm.
        enlargements: Mutations that carry a bad instance over to more requests, such as by adding
            a copy of it. Each should add as many as the parent's `max_requests` allows.
        quick_solve: Returns the actions of a good offline solution, where OPT is slow. The search
            scores instances against it, and solves only its result exactly.
    """

    mutations: Sequence[Callable[[Any], Any]]
    lower_bound: Callable[[Any, Sequence[Any]], Number] | None = None
    work: Callable[[Any, int], Work] | None = None
    larger_sizes: Callable[[Random, int, Mapping[str, Any]], dict[str, Any] | None] | None = None
    is_served: Callable[[Any, Any], bool] | None = None
    opt_work: Callable[[Any, int], int] | None = None
    enlargements: Sequence[Callable[[Any], Any]] = ()
    quick_solve: Callable[[Any, Sequence[Any]], Sequence[Act]] | None = None


@dataclass(frozen=True, eq=False)
class Problem(Shared):
    """An online problem: its rules, its offline optimum, and how to generate its inputs.

    Register it with `add_problem` or under the entry point group `arena.problems`. Every command,
    the fuzzer, the search and the environments then work with it. The folder `examples/ski_rental`
    defines a complete problem.

    Attributes:
        name: The name in commands and files, such as `"k-server"`.
        summary: One line that `arena list` shows.
        setting: The class of its settings.
        algorithm: The base class of its algorithms.
        referee: The class that enforces its rules and charges the costs.
        moves: The class of the adversary's actions and observations.
        solve: The offline solver, `solve(setting, requests)`, which returns a `Plan`. If it has the
            keyword `seconds`, that receives the time limit. None if the algorithm's cost is judged
            alone, without an optimum.
        regular_setting: Builds the standard setting for the sizes of `--set`, which it takes as
            keyword arguments with defaults.
        draw_setting: Draws a random setting, `draw_setting(source, **sizes)`, from a `Source`. Any
            size that is not given may vary.
        draw_requests: Draws a random valid input, `draw_requests(source, setting, most)`, of at
            most `most` requests. Further keyword arguments become options of `--set`.
        fuzz_requests: The default maximum number of requests in a generated instance.
        default_algorithm: The name of the algorithm to use when none is given.
        search: Mutations and bounds that are specific to the problem. Without them, the search uses
            only the mutations that suit any list of requests.
        repeats_cost: Whether repeating a pattern of requests can cost something each time. Set it
            to `False` if purchases last for ever, and the search will not measure a loop's ratio.
        timestamped: Whether requests carry a time `t` even though the referee has no clock.
        log_format: A `LogFormat` that builds an instance from a log, or None for the default.
        drawing: A `Drawing` that shows runs in reports, or None for the default.
        seat: Builds a `Seat` from a setting, so that a learning agent can play the algorithm. None
            if the problem does not support that.

    Examples:
        >>> from arena.problems.k_server import PROBLEM
        >>> PROBLEM
        <problem k-server>
        >>> PROBLEM.default_algorithm, PROBLEM.has_times
        ('lru', False)
        >>> PROBLEM.regular_setting(k=2).metric.n
        3
    """

    name: str
    summary: str
    setting: type[Setting]
    algorithm: type[Algorithm]
    referee: type[Referee]
    moves: type[Moves]
    solve: Callable[..., Plan] | None
    regular_setting: Callable[..., Setting]
    draw_setting: Callable[..., Setting]
    draw_requests: Callable[..., list[Any]]
    fuzz_requests: int
    default_algorithm: str
    search: Search | None = None
    repeats_cost: bool = True
    timestamped: bool = False
    # These two classes live in higher layers, so their types cannot be named here.
    log_format: Any = None
    drawing: Any = None
    seat: Callable[[Any], Seat] | None = None

    @property
    def has_times(self) -> bool:
        """Whether each request has an arrival time `t`."""
        return self.referee.timed or self.timestamped

    @property
    def bound_names(self) -> list[str]:
        """The names that a bound on this problem may use."""
        sizes = [*self.setting.sizes_for_bounds, "requests"]
        return ["OPT", *sizes] if self.solve else sizes

    def __repr__(self) -> str:
        return f"<problem {self.name}>"
