"""Which instances a search may try."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from arena.entrant import Entrant
from arena.episode import check_sizes, read_setting
from arena.fields import Field
from arena.options import check_names, defaults
from arena.reports.steps import brief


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

    def describe(self) -> str:
        return "the given setting" if self.setting else brief(self.sizes) or "any setting"
