"""An instance: a problem, a setting and the requests."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from arena.base.errors import InputError, quote
from arena.base.fields import Field
from arena.base.numbers import Mapper, Number
from arena.base.states import Shared
from arena.model import registry
from arena.model.problem import Problem
from arena.model.solutions import Replay
from arena.model.timed import in_order

FORMAT = 1


@dataclass(frozen=True, repr=False)
class Instance(Shared):
    """Make one with `Instance.from_json` or `arena.load`, which check it."""

    problem: Problem
    setting: Any
    requests: tuple[Any, ...]
    # What the user's file called each point, if it did. An instance file has them in its `note`.
    names: tuple[str, ...] = field(default=(), compare=False)

    @classmethod
    def from_json(cls, data: Any) -> "Instance":
        """The instance that a dict in the file format describes."""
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
        return {
            "format": FORMAT,
            "problem": self.problem.name,
            **({"note": {"names": list(self.names)}} if self.names else {}),
            "setting": self.setting.to_json(),
            "requests": [request.to_json() for request in self.requests],
        }

    def check(self) -> None:
        if self.problem.referee.timed:
            for index, (earlier, later) in enumerate(pairwise(self.requests), 1):
                if later.t < earlier.t:
                    raise InputError(
                        f"requests[{index}].t: {quote(later.t)} is earlier than the request "
                        f"before it, at {quote(earlier.t)}; sort the requests by time"
                    )
        self.setting.check(self.requests)

    def with_requests(self, requests: Iterable[Any]) -> "Instance | None":
        """The same setting with other requests, or None if they are no whole input."""
        instance = Instance(self.problem, self.setting, tuple(requests))
        try:
            instance.check()
        except InputError:
            return None
        return instance

    def map_numbers(self, change: Mapper, *, setting: bool = True) -> "Instance":
        """With each time changed, and each number of the setting. The result is not checked."""
        changed = self.setting.map_numbers(change) if setting else self.setting
        timed = self.problem.referee.timed
        requests = tuple(r.map_numbers(change) for r in self.requests) if timed else self.requests
        return Instance(self.problem, changed, requests)

    def numbers(self, *, setting: bool = True) -> list[Number]:
        """What `map_numbers` changes, in its order."""
        found: list[Number] = []

        def note(value: Number) -> Number:
            found.append(value)
            return value

        self.map_numbers(note, setting=setting)
        return found

    def with_numbers(self, values: Iterable[Number], *, setting: bool = True) -> "Instance | None":
        """With other `numbers`, and repaired."""
        rest = iter(values)
        return self.map_numbers(lambda _: next(rest), setting=setting).repaired(setting=setting)

    def repaired(self, *, setting: bool = True) -> "Instance | None":
        """Valid again after small changes to its numbers, or None."""
        requests = in_order(self.requests) if self.problem.referee.timed else self.requests
        changed = self.setting.repaired() if setting else self.setting
        return Instance(self.problem, changed, ()).with_requests(requests)

    def size(self, name: str) -> Number:
        """The value of a name in a bound."""
        if name == "requests":
            return Number(len(self.requests))
        return Number(self.setting.sizes_for_bounds[name](self.setting, self.requests))

    def replay(self) -> Replay:
        return Replay(self.problem.referee(self.setting), self.requests)

    def __repr__(self) -> str:
        return f"Instance.from_json({self.to_json()})"


def _names(note: Any, setting: Any) -> tuple[str, ...]:
    """A note is free in form, so anything but a text for each point is let be."""
    names = note.get("names") if isinstance(note, dict) else None
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        return ()
    metric = getattr(setting, "metric", None)
    return tuple(names) if metric and metric.n == len(names) else ()
