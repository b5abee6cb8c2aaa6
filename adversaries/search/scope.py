"""The search space: which instances a search may try."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.base.options import check_names, defaults, take
from arena.engine.factory import AlgorithmFactory
from arena.io.configuration import check_sizes, read_setting
from arena.model.instance import Instance
from arena.model.problem import OnMetric, Problem
from arena.model.ranges import Ranges, range_names
from arena.reports.text import brief

# The most requests that a user may allow, and that a search which grows takes by default.
MAX_REQUESTS = 100_000
DEFAULT_MAX_REQUESTS = 10_000
# Editing an instance request by request is hopeless beyond this length.
_MAX_EDITED = 2000
# How many settings are drawn in search of one that keeps to the ranges.
_DRAWS = 1000


@dataclass(frozen=True)
class Scope:
    """The limits that the user and the algorithm's `designed_for` put on instances.

    Attributes:
        requests: The most requests for the methods that draw or edit requests one by one.
        setting: The fixed setting, or None if the setting may vary.
        sizes: The fixed options for drawing a setting, such as `k` or `metric`.
        kinds: The fixed options for drawing requests, such as `waiting`.
        max_requests: The hard limit on requests. Methods that repeat or scale up a smaller
            instance may go beyond `requests`, up to this.
        ranges: The limits on times, prices and distances.
    """

    requests: int
    setting: Any
    sizes: dict[str, Any]
    kinds: dict[str, Any]
    max_requests: int
    ranges: Ranges = field(default_factory=Ranges)

    @classmethod
    def of(
        cls, factory: AlgorithmFactory, options: Mapping[str, Any], *, grow: bool = False
    ) -> "Scope":
        """Build the scope from the user's options, with defaults from `designed_for`.

        If the user sets no limit on requests, the problem's usual one applies. With `grow`, it
        applies only to `requests`, and `max_requests` is much larger.
        """
        problem, preferred = factory.problem, dict(factory.algorithm.designed_for)
        sizes = {key: value for key, value in options.items() if value is not None}
        known = defaults(problem.draw_setting) | defaults(problem.draw_requests)
        check_names(sizes, [*known, *range_names(problem), "requests", "setting"], "option")
        if "requests" in sizes:
            most = Field(sizes.pop("requests"), "requests").whole(1, MAX_REQUESTS)
            requests = min(most, _MAX_EDITED)
        else:
            requests = problem.fuzz_requests
            most = DEFAULT_MAX_REQUESTS if grow else requests
        kinds = take(preferred, problem.draw_requests) | take(sizes, problem.draw_requests)
        setting = sizes.pop("setting", None)
        given = dict(sizes)
        ranges = Ranges.take(problem, {**preferred, **sizes})
        sizes = {key: value for key, value in sizes.items() if key not in range_names(problem)}
        given.pop("tick", None)  # It limits the requests alone.
        check_sizes(given, setting)
        if setting is None and not given:
            setting = preferred.get("setting")
        if setting is not None:
            return cls(
                requests, read_setting(problem, setting), {}, kinds, most, Ranges(ranges.tick)
            )
        sizes = take(preferred, problem.draw_setting) | sizes
        return cls(requests, None, sizes, kinds, most, ranges)

    def draw_setting(self, problem: Problem, rng: Any, sizes: Mapping[str, Any]) -> Any:
        """Return the fixed setting, or draw one of these sizes that keeps to the ranges."""
        if self.setting:
            return self.setting
        for _ in range(_DRAWS):
            setting = self.ranges.setting(problem.draw_setting(rng, **sizes))
            if setting and (not self.ranges or self.allows(setting)):
                return setting
        raise InputError(f"no setting was found with {self.describe()}")

    def fitted(self, instance: Instance | None) -> Instance | None:
        """Move an instance into the ranges. None if that fails, or if the result is not valid."""
        if instance is None:
            return None
        if self.ranges:
            if not self._has_shape(instance.setting):
                return None
            setting = instance.setting if self.setting else self.ranges.setting(instance.setting)
            requests = tuple(self.ranges.requests(instance.requests))
            if setting is None or not self.allows(setting):
                return None
            if (setting, requests) != (instance.setting, instance.requests):
                instance = Instance(instance.problem, setting, requests)
        return instance if instance.is_valid() else None

    def allows(self, setting: Any) -> bool:
        """Whether a mutated setting has a shape and numbers that the user and the problem allow."""
        return self._has_shape(setting) and self._is_in_range(setting)

    def _has_shape(self, setting: Any) -> bool:
        if not isinstance(setting, OnMetric):
            return True
        return setting.fits(setting.shapes) and setting.fits(self.sizes.get("metric", "any"))

    def _is_in_range(self, setting: Any) -> bool:
        return not self.ranges or bool(self.setting) or self.ranges.setting(setting) == setting

    def holds(self, instance: Instance) -> bool:
        """Whether a given instance lies in the scope, apart from its number of requests.

        Of the fixed sizes, only those that a bound can name are checked, and the metric's shape.
        """
        named = self.sizes.keys() & set(instance.problem.bound_names)
        if any(instance.size(name) != self.sizes[name] for name in named):
            return False
        if self.kinds.get("waiting") in ("linear", "delay", "deadline"):
            wants_deadline = self.kinds["waiting"] == "deadline"
            for request in instance.requests:
                if (request.deadline is not None) != wants_deadline:
                    return False
        if self.ranges and self.fitted(instance) is not instance:
            return False
        return self.setting in (None, instance.setting) and self.allows(instance.setting)

    def portable(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """Return the options for a worker, with the setting's JSON in place of its file name."""
        if self.setting:
            return {**options, "setting": self.setting.to_json()}
        return dict(options)

    def describe(self) -> str:
        """Describe the fixed setting or sizes in a few words."""
        setting = "the given setting" if self.setting else brief(self.sizes) or "any setting"
        return ", ".join(filter(None, (setting, brief(self.kinds | self.ranges.to_json()))))
