"""The setting of facility location, with the rate of facility-side waiting."""

from dataclasses import dataclass
from typing import Any, Self

from arena.base.fields import Field
from arena.base.numbers import ONE, Number
from arena.problems.facility import model
from arena.problems.facility.model import Request

__all__ = ["Request", "Setting"]


@dataclass(frozen=True)
class Setting(model.Setting):
    """The setting of facility location, extended by the rate of facility-side waiting.

    The methods, such as `price`, and the names that a bound may use are those of
    `arena.problems.facility.Setting`. Every request pays for its own waiting at rate 1.

    Attributes:
        metric: The metric space. Its points are the integers 0 to `metric.n - 1`.
        opening: One opening cost for all points, or a tuple with one for each point, with None
            where no facility may open.
        facility_waiting: What a connection pays for each unit of time since its facility opened: 1
            or 0. With 0, connecting late is free, as in classic online facility location.

    Examples:
        >>> import arena
        >>> setting = arena.Instance.from_json({
        ...     "problem": "facility-two-sided",
        ...     "setting": {"metric": {"kind": "line", "points": [0, 3]}, "opening": 4},
        ...     "requests": [],
        ... }).setting
        >>> print(setting.price(1), setting.facility_waiting)
        4 1
    """

    facility_waiting: Number = ONE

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
        data.only("metric", "opening", "facility_waiting")
        rate = data["facility_waiting"].whole(0, 1) if "facility_waiting" in data else 1
        return cls(*model.read_sites(data), Number(rate))

    def to_json(self) -> dict[str, Any]:
        """Return the setting in the form that an instance file uses."""
        data = super().to_json()
        if not self.facility_waiting:
            data["facility_waiting"] = 0
        return data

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
