"""The base class for constructions whose input does not depend on the algorithm."""

from collections.abc import Iterator, Sequence
from typing import Any

from adversaries.base import Adversary, own_setting
from arena.engine.episode import Episode


class FixedInput(Adversary):
    """An adversary that builds its whole input in advance. Subclasses define `build`."""

    picks_any_time = True

    def build(self) -> tuple[Any, Sequence[Any]]:
        """Return the setting and the requests."""
        raise NotImplementedError

    def prepare(self, options: dict[str, Any]) -> dict[str, Any]:
        own_setting(options)
        setting, self.requests = self.build()
        return {"setting": setting, "requests": len(self.requests)}

    def moves(self, episode: Episode) -> Iterator[Any]:
        return iter(self.requests)
