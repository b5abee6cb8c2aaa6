"""The spaces and start of a generalized k-server input, and a request."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from arena.base.fields import Field
from arena.model import problem

# A point in each space.
Configuration = tuple[int, ...]


class Request(NamedTuple):
    at: Configuration

    def to_json(self) -> dict[str, Any]:
        return {"at": list(self.at)}


def _configuration(data: Field, sizes: tuple[int, ...]) -> Configuration:
    points = data.items(length=len(sizes))
    return tuple(point.point(size) for point, size in zip(points, sizes, strict=True))


@dataclass(frozen=True)
class Setting(problem.Setting):
    sizes: tuple[int, ...]
    start: Configuration

    sizes_for_bounds = {
        "k": lambda setting, requests: setting.k,
        "n": lambda setting, requests: max(setting.sizes),
        "m": lambda setting, requests: len(requests),
    }

    @property
    def k(self) -> int:
        return len(self.sizes)

    @classmethod
    def read(cls, data: Field) -> Self:
        sizes = tuple(size.whole(2) for size in data.only("sizes", "start")["sizes"].items(least=1))
        return cls(sizes, _configuration(data["start"], sizes))

    def to_json(self) -> dict[str, Any]:
        return {"sizes": list(self.sizes), "start": list(self.start)}

    def read_request(self, data: Field) -> Request:
        return Request(_configuration(data.only("at")["at"], self.sizes))
