"""Which instances a search may try."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from arena.base.fields import Field
from arena.base.options import check_names, defaults, take
from arena.engine.factory import AlgorithmFactory
from arena.io.configuration import check_sizes, read_setting
from arena.model.instance import Instance
from arena.model.problem import OnMetric
from arena.reports.text import brief


@dataclass(frozen=True)
class Scope:
    """At most `requests` requests of these `kinds`, on one `setting` or any with these `sizes`."""

    requests: int
    setting: Any
    sizes: dict[str, Any]
    kinds: dict[str, Any]

    @classmethod
    def of(cls, factory: AlgorithmFactory, options: Mapping[str, Any]) -> "Scope":
        problem, usual = factory.problem, dict(factory.algorithm.designed_for)
        sizes = {key: value for key, value in options.items() if value is not None}
        known = defaults(problem.draw_setting) | defaults(problem.draw_requests)
        check_names(sizes, [*known, "requests", "setting"], "option")
        requests = Field(sizes.pop("requests", problem.fuzz_requests), "requests").whole(1, 2000)
        kinds = take(usual, problem.draw_requests) | take(sizes, problem.draw_requests)
        setting = sizes.pop("setting", None)
        check_sizes(sizes, setting)
        setting = usual.get("setting") if setting is None and not sizes else setting
        if setting is not None:
            return cls(requests, read_setting(problem, setting), {}, kinds)
        return cls(requests, None, take(usual, problem.draw_setting) | sizes, kinds)

    def allows(self, setting: Any) -> bool:
        """Whether a changed metric still has a shape that the user and the problem allow."""
        if not isinstance(setting, OnMetric):
            return True
        return setting.fits(setting.shapes) and setting.fits(self.sizes.get("metric", "any"))

    def holds(self, instance: Instance) -> bool:
        """Whether its setting is the fixed one, or has the fixed sizes, as far as they show."""
        named = self.sizes.keys() & set(instance.problem.bound_names)
        sized = all(instance.size(name) == self.sizes[name] for name in named)
        if self.kinds.get("waiting") in ("linear", "delay", "deadline"):
            due = self.kinds["waiting"] == "deadline"
            sized &= all(due == (request.deadline is not None) for request in instance.requests)
        return self.setting in (None, instance.setting) and sized and self.allows(instance.setting)

    def portable(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """The options that it was made of, with the setting itself in place of its file."""
        return {**options, **({"setting": self.setting.to_json()} if self.setting else {})}

    def describe(self) -> str:
        setting = "the given setting" if self.setting else brief(self.sizes) or "any setting"
        return ", ".join(filter(None, (setting, brief(self.kinds))))
