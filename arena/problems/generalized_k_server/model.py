"""The setting and the requests of the generalized k-server problem."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from arena.base.fields import Field
from arena.model import problem

# One point in each space: the positions of the servers, or a request.
Configuration = tuple[int, ...]


class Request(NamedTuple):
    """A request, which is served if some server i stands on `at[i]`.

    Attributes:
        at: A tuple with one point for each space.

    Examples:
        >>> from arena.problems.generalized_k_server import Request
        >>> Request(at=(1, 0, 2)).to_json()
        {'at': [1, 0, 2]}
    """

    at: Configuration

    def to_json(self) -> dict[str, Any]:
        """Return the request in the form that an instance file uses."""
        return {"at": list(self.at)}


def _configuration(data: Field, sizes: tuple[int, ...]) -> Configuration:
    points = data.items(length=len(sizes))
    return tuple(point.point(size) for point, size in zip(points, sizes, strict=True))


@dataclass(frozen=True)
class Setting(problem.Setting):
    """What the algorithm knows in advance: the spaces and where the servers start.

    A bound may use the names `k`, `n` (the size of the largest space) and `m` (requests).

    Attributes:
        sizes: The number of points in each space, at least 2. The points of space i are the
            integers 0 to `sizes[i] - 1`.
        start: The start point of each server in its own space.
        k: The number of servers, which is also the number of spaces.

    Examples:
        >>> from arena.problems.generalized_k_server import Setting
        >>> setting = Setting(sizes=(2, 3), start=(0, 0))
        >>> setting.k
        2
        >>> setting.to_json()
        {'sizes': [2, 3], 'start': [0, 0]}
    """

    sizes: tuple[int, ...]
    start: Configuration

    sizes_for_bounds = {
        "k": lambda setting, requests: setting.k,
        "n": lambda setting, requests: max(setting.sizes),
        "m": lambda setting, requests: len(requests),
    }

    @property
    def k(self) -> int:
        """The number of servers, which is also the number of spaces."""
        return len(self.sizes)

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
        sizes = tuple(size.whole(2) for size in data.only("sizes", "start")["sizes"].items(least=1))
        return cls(sizes, _configuration(data["start"], sizes))

    def to_json(self) -> dict[str, Any]:
        """Return the setting in the form that an instance file uses."""
        return {"sizes": list(self.sizes), "start": list(self.start)}

    def read_request(self, data: Field) -> Request:
        """Read one request from its JSON form.

        Args:
            data: One entry of the list `requests` in an instance file.

        Returns:
            The request.

        Raises:
            InputError: If the entry is not a valid request in this setting.
        """
        return Request(_configuration(data.only("at")["at"], self.sizes))
