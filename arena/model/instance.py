"""An instance: a problem, a setting and the requests."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

from arena.base.display import Displayed, short_repr
from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.numbers import Mapper, Number, numbers_in
from arena.base.origins import origin_of_module
from arena.base.states import Shared
from arena.model import registry
from arena.model.problem import OnMetric, Problem
from arena.model.solutions import Replay
from arena.model.timed import in_order

FORMAT = 1
# A longer `repr` is replaced by a summary.
_MAX_REPR = 600


@dataclass(frozen=True, repr=False)
class Instance(Shared, Displayed):
    """One input of a problem: a setting and a sequence of requests.

    Make one with `Instance.from_json` or `arena.load`, which check it. `str(instance)` is Python
    code that rebuilds it. So is `repr(instance)`, unless that would be long.

    Attributes:
        problem: The problem. Its `name` is the one that commands take.
        setting: What the algorithm knows in advance, such as the metric.
        requests: The requests, in order of arrival.
        names: What the user's file called each point, if it named them.

    Examples:
        >>> import arena
        >>> setting = {"metric": {"kind": "uniform", "n": 3}, "servers": [0, 1]}
        >>> instance = arena.Instance.from_json(
        ...     {"problem": "k-server", "setting": setting, "requests": [{"at": 2}, {"at": 0}]}
        ... )
        >>> [request.at for request in instance.requests]
        [2, 0]
    """

    problem: Problem
    setting: Any
    requests: tuple[Any, ...]
    # An instance file keeps these in its `note`.
    names: tuple[str, ...] = field(default=(), compare=False)

    @classmethod
    def from_json(cls, data: Any) -> "Instance":
        """Build and check an instance.

        Args:
            data: A dict in the format of an instance file.

        Returns:
            The instance.

        Raises:
            InputError: The data is no valid instance. The message names the key at fault.
        """
        top = Field(data)
        # The version comes first: a newer file may well have keys that are unknown here.
        top.check_format(FORMAT)
        top.only("format", "problem", "setting", "requests", "note", "expect", "witness")
        problem = registry.problem(top["problem"].text())
        setting = problem.setting.read(top["setting"])
        requests = tuple(map(setting.read_request, top["requests"].items()))
        instance = cls(problem, setting, requests, _names(data.get("note"), setting))
        instance.check()
        return instance

    def to_json(self) -> dict[str, Any]:
        """The instance as a dict in the file format, with exact numbers as strings."""
        data: dict[str, Any] = {"format": FORMAT, "problem": self.problem.name}
        if self.names:
            data["note"] = {"names": list(self.names)}
        data["setting"] = self.setting.to_json()
        data["requests"] = [request.to_json() for request in self.requests]
        return data

    def check(self) -> None:
        """Raise InputError unless the requests are in order and form a complete input."""
        if self.problem.referee.timed:
            for index, (earlier, later) in enumerate(pairwise(self.requests), 1):
                if later.t < earlier.t:
                    raise InputError(
                        f"requests[{index}].t: {quote(later.t)} is earlier than the request "
                        f"before it, at {quote(earlier.t)}; sort the requests by time"
                    )
        self.setting.check(self.requests)

    def is_valid(self) -> bool:
        """Whether the instance is complete, and would be accepted from a file."""
        if isinstance(self.setting, OnMetric) and not self.setting.fits(self.setting.shapes):
            return False
        try:
            self.check()
            # The mutations of the built-in problems keep a setting valid, and reading is slow.
            if origin_of_module(type(self.setting).__module__) != "arena":
                setting = type(self.setting).read(Field(self.setting.to_json()))
                for request in set(self.requests):
                    setting.read_request(Field(request.to_json()))
        except InputError:
            return False
        return True

    def valid_prefix(self) -> "Instance":
        """Drop the last requests until the rest is a complete input, or until none is left."""
        count = len(self.requests)
        while count and self.with_requests(self.requests[:count]) is None:
            count -= 1
        if count == len(self.requests):
            return self
        return Instance(self.problem, self.setting, self.requests[:count])

    def with_requests(self, requests: Iterable[Any]) -> "Instance | None":
        """Replace the requests, and keep the setting.

        Args:
            requests: The new requests.

        Returns:
            The new instance, or None if the requests are not a complete input.
        """
        instance = Instance(self.problem, self.setting, tuple(requests))
        try:
            instance.check()
        except InputError:
            return None
        return instance

    def map_numbers(self, change: Mapper, *, setting: bool = True) -> "Instance":
        """Apply `change` to each time, and to each number of the setting. Nothing is checked."""
        changed = self.setting.map_numbers(change) if setting else self.setting
        timed = self.problem.referee.timed
        requests = tuple(r.map_numbers(change) for r in self.requests) if timed else self.requests
        return Instance(self.problem, changed, requests)

    def numbers(self, *, setting: bool = True) -> list[Number]:
        """The numbers that `map_numbers` changes, in its order."""
        return numbers_in(partial(self.map_numbers, setting=setting))

    def with_numbers(self, values: Iterable[Number], *, setting: bool = True) -> "Instance | None":
        """Replace the `numbers` by these values, and repair the result."""
        rest = iter(values)
        return self.map_numbers(lambda _: next(rest), setting=setting).repaired(setting=setting)

    def repaired(self, *, setting: bool = True) -> "Instance | None":
        """Make the instance valid again after small changes to its numbers. None if that fails."""
        requests = in_order(self.requests) if self.problem.referee.timed else self.requests
        changed = self.setting.repaired() if setting else self.setting
        return Instance(self.problem, changed, ()).with_requests(requests)

    mended = repaired  # Its name in release 0.1.

    def size(self, name: str) -> Number:
        """The value of a name in a bound, such as `k` or `requests`."""
        if name == "requests":
            return Number(len(self.requests))
        return Number(self.setting.sizes_for_bounds[name](self.setting, self.requests))

    def replay(self) -> Replay:
        """A referee that is ready to replay a solution of this instance."""
        return Replay(self.problem.referee(self.setting), self.requests)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.problem, self.setting, self.requests))

    def __getstate__(self) -> dict[str, Any]:
        # Hashes differ between processes, so this one must not be pickled.
        return {name: value for name, value in vars(self).items() if name != "_hash"}

    def __str__(self) -> str:
        return f"Instance.from_json({self.to_json()})"

    def __repr__(self) -> str:
        code = str(self)
        if len(code) <= _MAX_REPR:
            return code
        return short_repr(self, problem=self.problem.name, requests=len(self.requests))


def _names(note: Any, setting: Any) -> tuple[str, ...]:
    """The points' names in a file's note. A note is free-form, so other content is ignored."""
    names = note.get("names") if isinstance(note, dict) else None
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        return ()
    metric = getattr(setting, "metric", None)
    return tuple(names) if metric and metric.n == len(names) else ()
