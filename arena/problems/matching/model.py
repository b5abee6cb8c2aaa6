"""The setting of matching with delays. Its requests are timed, and pay for waiting at rate 1."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from arena.base.errors import InputError
from arena.base.fields import Field
from arena.model import problem
from arena.model.metrics import Metric, read_metric
from arena.model.timed import TimedRequest as Request

__all__ = ["Request", "Setting"]


@dataclass(frozen=True)
class Setting(problem.OnMetric):
    """What a matching algorithm knows in advance: the metric.

    A bound may use the names `n` (points), `m` (pairs, which is half the requests) and `D` (the
    diameter).

    Attributes:
        metric: The metric space. Its points are the integers 0 to `metric.n - 1`.

    Examples:
        >>> import arena
        >>> setting = arena.Instance.from_json({
        ...     "problem": "matching",
        ...     "setting": {"metric": {"kind": "line", "points": [0, 1, 3]}},
        ...     "requests": [],
        ... }).setting
        >>> print(setting.metric.n, setting.metric.dist(1, 2))
        3 2
    """

    metric: Metric

    sizes_for_bounds = {
        "n": lambda setting, requests: setting.metric.n,
        "m": lambda setting, requests: len(requests) // 2,
        "D": lambda setting, requests: setting.metric.diameter,
    }

    @classmethod
    def read(cls, data: Field) -> Self:
        """Read a setting from its JSON form.

        Args:
            data: The value of the key `setting` in an instance file.

        Returns:
            The setting.

        Raises:
            InputError: If a key is missing, unknown or invalid.
        """
        return cls(read_metric(data.only("metric")["metric"]))

    def to_json(self) -> dict[str, Any]:
        """Return the setting in the form that an instance file uses."""
        return {"metric": self.metric.to_json()}

    def read_request(self, data: Field) -> Request:
        """Read one request from its JSON form.

        Args:
            data: One entry of the list `requests` in an instance file.

        Returns:
            The request.

        Raises:
            InputError: If the entry is not a valid request in this setting.
        """
        return Request.read(data, self.metric.n, waiting=False)

    def check(self, requests: Sequence[Request]) -> None:
        """Check that the requests have a perfect matching.

        Args:
            requests: All requests of an instance.

        Raises:
            InputError: If their number is odd.
        """
        if len(requests) % 2:
            raise InputError(f"requests: a matching needs an even number, found {len(requests)}")
