"""How far a campaign got: the largest sizes, and whether its bound was ever within reach."""

from adversaries.search.programs.alphabet import counts_of
from arena.base.numbers import approximate
from arena.model.instance import Instance
from properties.fuzzing.judge import Verdict


class Reach:
    """Collects these facts from the instances that were tried.

    Attributes:
        sizes: The most `requests`, and the largest value of each count in the setting, such as k.
    """

    def __init__(self, max_requests: int) -> None:
        self.sizes = {"requests": 0}
        self._max_requests = max_requests
        self._setting: object = None
        # The highest cost over bound if every allowed request had cost as much as a paid one did.
        self._highest_possible = 0.0

    def add(self, instance: Instance) -> None:
        self.merge({"requests": len(instance.requests)})
        if instance.setting is not self._setting:
            self._setting = instance.setting
            self.merge(counts_of(instance))

    def merge(self, sizes: dict[str, int]) -> None:
        for name, value in sizes.items():
            self.sizes[name] = max(value, self.sizes.get(name, 0))

    def add_score(self, verdict: Verdict) -> None:
        """Note a cost over the user's bound."""
        if self._highest_possible <= 1 and verdict.result.alg and not verdict.bound_undefined:
            paid_requests = len({act.after for act in verdict.result.solution}) or 1
            possible = approximate(verdict.score) * self._max_requests / paid_requests
            self._highest_possible = max(self._highest_possible, possible)

    @property
    def bound_is_out_of_reach(self) -> bool:
        """Whether paying for every request, at no extra cost to OPT, would not break the bound."""
        return 0 < self._highest_possible <= 1
