"""Which instances a fuzzer may try."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from arena.entrant import Entrant
from arena.episode import check_sizes, read_setting
from arena.fields import Field
from arena.options import check_names, defaults


@dataclass(frozen=True)
class Scope:
    """At most `requests` requests, on one `setting`, or else on any with these `sizes`."""

    requests: int
    setting: Any
    sizes: dict[str, Any]

    @classmethod
    def of(cls, entrant: Entrant, options: Mapping[str, Any]) -> "Scope":
        problem = entrant.problem
        sizes = {key: value for key, value in options.items() if value is not None}
        check_names(sizes, [*defaults(problem.draw_setting), "requests", "setting"], "option")
        requests = Field(sizes.pop("requests", problem.fuzz_requests), "requests").whole(1, 2000)
        setting = sizes.pop("setting", None)
        check_sizes(sizes, setting)
        if setting is not None:
            return cls(requests, read_setting(problem, setting), {})
        return cls(requests, None, {**entrant.algorithm.designed_for, **sizes})

    @property
    def may_lose_points(self) -> bool:
        """Whether a counterexample stays in scope without the points that it does not use."""
        if self.setting is not None or "n" in self.sizes:
            return False
        # Part of a tree or a graph is a matrix, so those must not have been asked for.
        return self.sizes.get("metric", "any") in ("any", "uniform", "line", "points", "matrix")
